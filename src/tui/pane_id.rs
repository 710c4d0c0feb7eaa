//! The list of panes. A new one takes a file in `panes/` and a line here.

/// Hands the list to a macro: here for the ids, and in `panes` for the panes themselves. The two lists come first,
/// then the panes that take turns beside the model.
macro_rules! with_panes {
    ($then:ident) => {
        $then! {
            Suspects: suspects::SuspectList,
            Tests: test_list::TestList,
            Why: why::WhyPane,
            Test: test::TestPane,
            Story: story::StoryPane,
            Walk: walk::WalkPane,
            Core: core::CorePane,
            Instance: instance::InstancePane,
            Fixes: fixes::FixesPane,
            Question: ask::QuestionPane,
            Hints: hints::HintsPane,
            Health: health::HealthPane,
            Review: review::ReviewPane,
            Reading: reading::ReadingPane,
            Ranks: ranks::RanksPane,
            Errors: errors::ErrorsPane,
            Help: help::HelpPane,
        }
    };
}
pub(super) use with_panes;

macro_rules! ids {
    ($($id:ident: $file:ident::$pane:ident,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum PaneId {
            Model,
            $($id,)+
        }

        impl PaneId {
            /// As it stands in the pane's border.
            pub fn name(self) -> &'static str {
                match self {
                    PaneId::Model => "Model",
                    $(PaneId::$id => stringify!($id),)+
                }
            }
        }
    };
}
with_panes!(ids);
