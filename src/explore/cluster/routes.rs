//! Rebuilding paths whose states lie in several processes, one step back in each exchange.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Home, Mesh};
use crate::explore::{Exploration, Fault, State, Stored, TransitionSystem, reporter};

type Route = Result<Vec<State>, Fault>;

/// A state on a path, and where to look for the one before it.
#[derive(Serialize, Deserialize)]
struct Crumb {
    state: Vec<u8>,
    parents: Option<Range<u64>>,
}

/// A shortest path to each of `ends`. All processes call it alike, each with its `own` states.
pub fn trace(
    system: &dyn TransitionSystem,
    mesh: &mut Mesh,
    own: &Exploration,
    ends: &[Home],
) -> Vec<Route> {
    let mut paths = vec![Ok(Vec::new()); ends.len()];
    if follow(system, mesh, own, ends, &mut paths).is_none() {
        paths.fill(Err(Fault::Stopped));
    }
    paths.iter_mut().flatten().for_each(|path| path.reverse());
    paths
}

fn follow(
    system: &dyn TransitionSystem,
    mesh: &mut Mesh,
    own: &Exploration,
    ends: &[Home],
    paths: &mut [Route],
) -> Option<()> {
    let (mut worker, mut encoder) = (reporter(system), system.encoder());
    let mut decoders: Vec<_> = (0..mesh.processes).map(|_| system.peer_decoder()).collect();
    // For each unfinished path, the positions among which its next state is.
    let mut sought: Vec<(usize, Range<u64>)> =
        ends.iter().map(|end| end.pack()..end.pack() + 1).enumerate().collect();
    while !sought.is_empty() {
        let mut crumbs = Vec::new();
        for (path, range) in sought.drain(..) {
            let Home { process, position } = Home::unpack(range.start);
            if process == mesh.process {
                let among = position..position + (range.end - range.start);
                let found = match paths[path].as_ref().ok()?.last() {
                    Some(&child) => own.parent_among(&mut *worker, among, child),
                    None => Ok(position),
                };
                let crumb = found.map(|position| {
                    let mut state = Vec::new();
                    encoder.encode(Stored::State, own.history.state(position).0, &mut state);
                    Crumb { state, parents: own.history.parents(position) }
                });
                crumbs.push((path, crumb));
            }
        }
        for (crumbs, decoder) in mesh.share(&crumbs)?.into_iter().zip(&mut decoders) {
            for (path, crumb) in crumbs {
                match crumb {
                    Ok(Crumb { state, parents }) => {
                        let state = decoder
                            .decode(Stored::State, &mut &state[..])
                            .or_else(|| mesh.lose())?;
                        paths[path].as_mut().ok()?.push(State(state));
                        sought.extend(parents.map(|parents| (path, parents)));
                    }
                    Err(fault) => paths[path] = Err(fault),
                }
            }
        }
    }
    Some(())
}
