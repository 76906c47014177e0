//! The steps of a long run, each kept as the parts of the state that it changed.

use crate::explore::{Part, Step, Trace};

const MOST_STEPS: usize = 250_000;
/// The most bytes of text. With more, a browser would be slow to open the page.
const MOST_BYTES: usize = 256 << 20;

/// An execution that a report can read from its start.
pub(super) trait Replay {
    /// The number of its states.
    fn length(&self) -> usize;

    /// Visits each step, with the state before it. The first has none.
    fn replay(&self, visit: &mut dyn FnMut(Option<&[Part]>, &Step));

    /// See [`Trace::loop_start`].
    fn loop_start(&self) -> Option<usize> {
        None
    }
}

impl Replay for Trace {
    fn length(&self) -> usize {
        self.steps.len()
    }

    fn replay(&self, visit: &mut dyn FnMut(Option<&[Part]>, &Step)) {
        let mut before = None;
        for step in &self.steps {
            visit(before.replace(&step.state), step);
        }
    }

    fn loop_start(&self) -> Option<usize> {
        self.loop_start
    }
}

#[derive(Clone, Debug)]
struct Frame {
    /// With an empty state.
    step: Step,
    /// How many parts the state has.
    parts: usize,
    /// Those that differ from the state before, each with its index.
    changed: Box<[(usize, Part)]>,
}

impl Frame {
    fn apply(&self, state: &mut Vec<Part>) {
        state.resize(self.parts, Part::default());
        for (index, part) in &self.changed {
            state[*index].clone_from(part);
        }
    }
}

/// The first steps of a run, up to 250,000 of them or 256 MiB of text.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    frames: Vec<Frame>,
    state: Vec<Part>,
    bytes: usize,
}

impl Recording {
    /// Adds the first state, or the next step.
    pub fn push(&mut self, mut step: Step) {
        if self.frames.len() > MOST_STEPS || self.bytes > MOST_BYTES {
            return;
        }
        let before = std::mem::replace(&mut self.state, std::mem::take(&mut step.state));
        let changed = self.state.iter().enumerate().filter(|&(at, it)| before.get(at) != Some(it));
        let changed: Box<[_]> = changed.map(|(at, part)| (at, part.clone())).collect();
        let variables = changed.iter().flat_map(|(_, part)| &part.variables);
        self.bytes += variables.map(|(name, value)| name.len() + value.len()).sum::<usize>();
        self.bytes += step.description.len();
        self.frames.push(Frame { step, parts: self.state.len(), changed });
    }
}

impl Replay for Recording {
    fn length(&self) -> usize {
        self.frames.len()
    }

    fn replay(&self, visit: &mut dyn FnMut(Option<&[Part]>, &Step)) {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        for (index, frame) in self.frames.iter().enumerate() {
            frame.apply(&mut after);
            let step = Step { state: after, ..frame.step.clone() };
            visit((index > 0).then_some(&before), &step);
            frame.apply(&mut before);
            after = step.state;
        }
    }
}
