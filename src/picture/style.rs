//! The looks that a box or an arrow can have. Each way of drawing comes as near to them as it can.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hue {
    Blue,
    Green,
    Yellow,
    Red,
    Purple,
    Teal,
    Orange,
    Pink,
    #[default]
    Gray,
    White,
    Black,
}

impl Hue {
    pub fn of_signature(number: usize) -> Hue {
        use Hue::*;
        let all = [Blue, Green, Purple, Orange, Teal, Pink, Yellow, Gray];
        all[number % all.len()]
    }

    /// Never green or red, which are for what has come and gone.
    pub fn of_relation(number: usize) -> Hue {
        use Hue::*;
        let all = [Blue, Orange, Purple, Teal, Pink, Gray];
        all[number % all.len()]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Box,
    Ellipse,
    Triangle,
    InvertedTriangle,
    Diamond,
    Trapezoid,
    InvertedTrapezoid,
    Parallelogram,
    House,
    InvertedHouse,
    Hexagon,
    Octagon,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Stroke {
    #[default]
    Solid,
    Dashed,
    Dotted,
    Bold,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub hue: Hue,
    pub shape: Shape,
    pub stroke: Stroke,
}
