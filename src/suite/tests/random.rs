//! Small random models over fixed signatures, with tests that pin random valuations and tests that do not.

use fastrand::Rng;

pub struct Random {
    rng: Rng,
    temporal: bool,
    nodes: Vec<String>,
    ints: Vec<String>,
}

pub fn model(seed: u64, temporal: bool) -> String {
    let mut random = Random { rng: Rng::with_seed(seed), temporal, nodes: Vec::new(), ints: Vec::new() };
    let var = if temporal { "var" } else { "" };
    let (mult, edges, weight) = (
        random.pick(&["", "", "some", "lone"]),
        random.pick(&["set", "set", "lone"]),
        random.pick(&["lone", "set", ""]),
    );
    let mut text = format!(
        "sig N {{ {var} e: {edges} N, w: {weight} Int }}\n{mult} sig M extends N {{}}\n{var} sig S in N {{}}\n"
    );
    text += &format!("fact {{ {} or {} }}\n", random.formula(2), random.formula(1));
    random.nodes.push("x".into());
    text += &format!(
        "fun f[x: N]: set N {{ {} }}\npred p[x: N] {{\n{}\n{}\n}}\n",
        random.set(2),
        random.formula(2),
        random.formula(1)
    );
    random.nodes.clear();
    for _ in 0..if temporal { 0 } else { 12 } {
        text += &random.pinned_test();
    }
    let scope = if temporal { "for 2 but 2 Int, 3 steps" } else { "for 3 but 3 Int" };
    text + &format!(
        "run p {scope}\ncheck {{ all n: N | p[n] or some f[n] }} {scope}\nrun {{ {} }} {scope}\n",
        random.formula(2)
    )
}

impl Random {
    fn pick(&mut self, options: &[&'static str]) -> &'static str {
        options[self.rng.usize(..options.len())]
    }

    fn under(&mut self, int: bool, body: impl FnOnce(&mut Self) -> String) -> (String, String) {
        let name = format!("v{}", self.nodes.len() + self.ints.len());
        if int { &mut self.ints } else { &mut self.nodes }.push(name.clone());
        let body = body(self);
        if int { &mut self.ints } else { &mut self.nodes }.pop();
        (name, body)
    }

    fn formula(&mut self, depth: u8) -> String {
        let less = depth.saturating_sub(1);
        match self.rng.u8(..if depth == 0 {
            4
        } else if self.temporal {
            14
        } else {
            10
        }) {
            0 => format!("{} {}", self.pick(&["no", "some", "lone", "one"]), self.set(depth)),
            1 => format!("{} {} {}", self.set(depth), self.pick(&["in", "=", "!in"]), self.set(less)),
            2 => format!("{} {} {}", self.int(depth), self.pick(&["<", "=", ">=", "!="]), self.int(less)),
            3 => format!("{} in {}", self.relation(depth), self.relation(less)),
            4 | 5 => {
                format!("({} {} {})", self.formula(less), self.pick(&["and", "or", "=>", "<=>"]), self.formula(less))
            }
            6 => format!("not ({})", self.formula(less)),
            7 => format!("({} => {} else {})", self.formula(less), self.formula(0), self.formula(0)),
            8 | 9 => {
                let int = self.rng.u8(..4) == 0;
                let bound = if int { "Int".to_owned() } else { self.set(less) };
                let (name, body) = self.under(int, |this| this.formula(less));
                format!("({} {name}: {bound} | {body})", self.pick(&["all", "all", "some", "no", "one"]))
            }
            10..=12 => {
                format!("{} ({})", self.pick(&["always", "eventually", "after", "once", "before"]), self.formula(less))
            }
            _ => format!(
                "({} {} {})",
                self.formula(less),
                self.pick(&["until", "since", "releases"]),
                self.formula(less)
            ),
        }
    }

    fn set(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 3 } else { 7 }) {
            0 | 1 if !self.nodes.is_empty() => self.nodes[self.rng.usize(..self.nodes.len())].clone(),
            0..=2 => self.pick(if self.temporal { &["N", "M", "S", "S'"] } else { &["N", "M", "S"] }).to_owned(),
            3 | 4 => format!("({}.{})", self.set(depth - 1), self.relation(depth - 1)),
            5 => format!("({} {} {})", self.set(depth - 1), self.pick(&["+", "-", "&"]), self.set(depth - 1)),
            _ => {
                let (name, body) = self.under(false, |this| this.formula(depth - 1));
                format!("({{ {name}: N | {body} }})")
            }
        }
    }

    fn relation(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 1 } else { 4 }) {
            0 => self.pick(&["e", "e", "~e", "^e"]).to_owned(),
            1 => format!("(N <: *{})", self.relation(depth - 1)),
            2 => format!("({} -> {})", self.set(depth - 1), self.set(0)),
            _ => format!("({} {} {})", self.relation(depth - 1), self.pick(&["+", "-", "++", "."]), self.relation(0)),
        }
    }

    fn int(&mut self, depth: u8) -> String {
        match self.rng.u8(..if depth == 0 { 3 } else { 5 }) {
            0 if !self.ints.is_empty() => self.ints[self.rng.usize(..self.ints.len())].clone(),
            0 => format!("({})", self.rng.i8(-2..=3)),
            1 => format!("({}.w)", self.set(0)),
            2 => format!("(#{})", self.set(depth)),
            _ => format!("{}[{}, {}]", self.pick(&["plus", "minus", "mul"]), self.int(depth - 1), self.int(0)),
        }
    }

    fn equation(&mut self, name: &str, tuples: Vec<String>, one_in: u8) -> String {
        let chosen: Vec<String> = tuples.into_iter().filter(|_| self.rng.u8(..one_in) == 0).collect();
        if chosen.is_empty() { format!("no {name}") } else { format!("{name} = {}", chosen.join(" + ")) }
    }

    /// Its valuation may break a declaration or the scope.
    fn pinned_test(&mut self) -> String {
        let atoms: Vec<String> = ["a", "b", "c"][..self.rng.usize(1..=3)].iter().map(ToString::to_string).collect();
        let pairs = atoms.iter().flat_map(|a| atoms.iter().map(move |b| format!("{a}->{b}"))).collect();
        let mut weights: Vec<String> = atoms.iter().map(|atom| format!("{atom}->{}", self.rng.i8(-4..=3))).collect();
        weights.extend((self.rng.u8(..4) == 0).then(|| "a->3".to_owned()));
        let lines = [
            self.equation("N", atoms.clone(), 1),
            self.equation("M", atoms.clone(), 2),
            self.equation("S", atoms.clone(), 2),
            self.equation("e", pairs, 3),
            self.equation("w", weights, 1),
            self.pick(&["", "p[a]", "not p[a]", "f[a] = a", "p[N]"]).to_owned(),
        ];
        format!(
            "run {{ some disj {}: N {{\n{}\n}} }} for {} but 3 Int\n",
            atoms.join(", "),
            lines.join("\n"),
            self.pick(&["3", "3", "3", "2"])
        )
    }
}
