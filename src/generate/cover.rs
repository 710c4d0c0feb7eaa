//! Picks few tests that kill all that many do.

/// Given each mutant's killers among `tests`, takes the test that kills most of the rest until none is left, then drops
/// those that later ones made needless. The result is sorted.
pub fn cover(killers: &[Vec<usize>], tests: usize) -> Vec<usize> {
    let mut alive: Vec<&Vec<usize>> = killers.iter().filter(|killers| !killers.is_empty()).collect();
    let mut chosen = Vec::new();
    while !alive.is_empty() {
        let mut kills = vec![0usize; tests];
        alive.iter().copied().flatten().for_each(|&test| kills[test] += 1);
        let Some(best) = (0..tests).rev().max_by_key(|&test| kills[test]) else { break };
        alive.retain(|killers| !killers.contains(&best));
        chosen.push(best);
    }
    let mut kept = vec![false; tests];
    chosen.iter().for_each(|&test| kept[test] = true);
    for test in chosen {
        kept[test] = false;
        kept[test] = killers.iter().any(|killers| killers.contains(&test) && !killers.iter().any(|&other| kept[other]));
    }
    (0..tests).filter(|&test| kept[test]).collect()
}

#[test]
fn the_greediest_choice_is_dropped_once_it_is_needless() {
    let killers = [vec![0, 1], vec![0, 1], vec![0, 2], vec![0, 2], vec![1], vec![2], vec![]];
    assert_eq!(cover(&killers, 4), [1, 2]);
}
