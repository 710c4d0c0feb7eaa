//! Times the way from an instance of 50 atoms and 150 tuples to a picture.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use assay::internals::inspect::NamedInstance;
use assay::internals::logic::Cancel;
use assay::internals::model::{Inputs, Model};
use assay::internals::picture::{Options, Picture, cells, svg};
use assay::internals::session::{Work, gather};
use assay::internals::source::Sources;
use assay::internals::suite::{Settings, Suite};

const ATOMS: usize = 50;
const TUPLES: usize = 150;
const INSTANCES: u64 = 20;

type Pair = fn(&mut fastrand::Rng) -> (usize, usize);
type Draw = fn(&Picture);

fn instance(seed: u64, pair: Pair) -> NamedInstance {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut pairs = BTreeSet::new();
    while pairs.len() < TUPLES {
        pairs.extend(Some(pair(&mut random)).filter(|(from, to)| from != to));
    }
    let names: Vec<String> = (0..ATOMS).map(|atom| format!("Atom{atom}")).collect();
    let mut text =
        format!("abstract sig A {{ r0, r1, r2: set A }}\none sig {} extends A {{}}\nrun {{}}\n", names.join(", "));
    for field in 0..3 {
        let own = pairs.iter().skip(field).step_by(3).map(|&(from, to)| format!("{}->{}", names[from], names[to]));
        text += &format!("fact {{ r{field} = {} }}\n", own.collect::<Vec<_>>().join(" + "));
    }
    let mut sources = Sources::default();
    sources.add("m.als", text);
    let model = Model::compile(sources.edited(&[]), &Inputs { model: "m.als".into(), ..Inputs::default() }).unwrap();
    let suite = Arc::new(Suite::new(Arc::new(model), Settings::default()));
    NamedInstance::of(&gather(suite, Work::default(), 1, &Cancel::default()).unwrap(), 0).unwrap()
}

fn main() {
    let kinds: [(&str, Pair); 2] = [
        ("five layers", |random| {
            let from = random.usize(..ATOMS - 10);
            (from, (from / 10 + 1) * 10 + random.usize(..10))
        }),
        ("any two atoms", |random| (random.usize(..ATOMS), random.usize(..ATOMS))),
    ];
    let drawings: [(&str, Draw); 2] = [
        ("SVG", |picture| assert!(svg::whole(picture).1.is_none())),
        ("terminal", |picture| assert!(cells::whole(picture).is_ok())),
    ];
    println!("{:14} {:9} {:>9} {:>9}", "tuples join", "drawing", "median ms", "worst ms");
    for (kind, pair) in kinds {
        let instances: Vec<_> = (0..INSTANCES).map(|seed| Arc::new(instance(seed, pair))).collect();
        for (drawing, draw) in drawings {
            let time = |named: &Arc<NamedInstance>| {
                let start = Instant::now();
                let clock = named.suite.settings.budget(&Cancel::default()).start();
                draw(&Picture::of_test(named.clone(), &Options::default(), &clock).unwrap());
                start.elapsed()
            };
            // The best of three, since other work on the machine can only add to a time.
            let mut times: Vec<Duration> =
                instances.iter().filter_map(|named| (0..3).map(|_| time(named)).min()).collect();
            times.sort_unstable();
            let [median, worst] =
                [times[times.len() / 2], times[times.len() - 1]].map(|time| time.as_secs_f64() * 1000.0);
            println!("{kind:14} {drawing:9} {median:9.1} {worst:9.1}");
        }
    }
}
