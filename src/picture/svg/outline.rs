//! The outlines of shapes.

use crate::picture::style::Shape;

/// A convex polygon in the unit square, and where in it the text goes.
pub struct Outline {
    pub corners: Vec<(f64, f64)>,
    /// The shares of the width and of the height that the text can take.
    pub room: (f64, f64),
    /// The height of the text's middle.
    pub middle: f64,
}

impl Outline {
    pub fn of(shape: Shape) -> Outline {
        let new = |corners: &[(f64, f64)], room, middle| Outline { corners: corners.to_vec(), room, middle };
        match shape {
            Shape::Box => new(&[(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)], (1.0, 1.0), 0.5),
            Shape::Ellipse => {
                let angles = (0..48).map(|step| f64::from(step) * std::f64::consts::TAU / 48.0);
                let corners = angles.map(|angle| (0.5 + angle.cos() / 2.0, 0.5 + angle.sin() / 2.0)).collect();
                Outline { corners, room: (0.78, 0.76), middle: 0.5 }
            }
            Shape::Triangle => new(&[(0.5, 0.0), (1.0, 1.0), (0.0, 1.0)], (0.55, 0.5), 0.75),
            Shape::Diamond => new(&[(0.5, 0.0), (1.0, 0.5), (0.5, 1.0), (0.0, 0.5)], (0.6, 0.55), 0.5),
            Shape::Trapezoid => new(&[(0.14, 0.0), (0.86, 0.0), (1.0, 1.0), (0.0, 1.0)], (0.78, 1.0), 0.5),
            Shape::Parallelogram => new(&[(0.14, 0.0), (1.0, 0.0), (0.86, 1.0), (0.0, 1.0)], (0.78, 1.0), 0.5),
            Shape::House => new(&[(0.5, 0.0), (1.0, 0.3), (1.0, 1.0), (0.0, 1.0), (0.0, 0.3)], (1.0, 0.72), 0.63),
            Shape::Hexagon => {
                new(&[(0.14, 0.0), (0.86, 0.0), (1.0, 0.5), (0.86, 1.0), (0.14, 1.0), (0.0, 0.5)], (0.8, 1.0), 0.5)
            }
            Shape::Octagon => {
                let top = [(0.0, 0.3), (0.15, 0.0), (0.85, 0.0), (1.0, 0.3)];
                new(&[top, top.map(|(x, y)| (1.0 - x, 1.0 - y))].concat(), (0.85, 0.9), 0.5)
            }
            Shape::InvertedTriangle => Outline::of(Shape::Triangle).inverted(),
            Shape::InvertedTrapezoid => Outline::of(Shape::Trapezoid).inverted(),
            Shape::InvertedHouse => Outline::of(Shape::House).inverted(),
        }
    }

    fn inverted(self) -> Outline {
        let corners = self.corners.into_iter().map(|(x, y)| (x, 1.0 - y)).collect();
        Outline { corners, room: self.room, middle: 1.0 - self.middle }
    }

    /// Where a vertical line enters it, and where that leaves it.
    pub fn crossed_at(&self, x: f64) -> (f64, f64) {
        let sides = self.corners.iter().zip(self.corners.iter().cycle().skip(1));
        let crossed = sides.filter(|(a, b)| a.0 != b.0 && (a.0.min(b.0)..=a.0.max(b.0)).contains(&x));
        let heights = crossed.map(|(a, b)| a.1 + (b.1 - a.1) * (x - a.0) / (b.0 - a.0));
        heights.fold((1.0, 0.0), |(top, bottom): (f64, f64), y| (top.min(y), bottom.max(y)))
    }
}
