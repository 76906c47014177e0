//! The records of a journal: what an exploration has gained since the last save.

use std::io;

use crate::explore::codec::{
    most_remembered, put, put_all, put_bytes, take, take_text, unzigzag, zigzag,
};
use crate::explore::{
    Decoder, Encoder, Exploration, Graph, Label, Node, Plan, State, Steps, Stored, TransitionSystem,
};
use crate::source::{Diagnostic, FileId, Span};

// A record is its kind and then items of that kind, up to its end.
const STREAM: u8 = 0;
const STATES: u8 = 1;
const ORIGINS: u8 = 2;
const LEVELS: u8 = 3;
const ROWS: u8 = 4;
const HITS: u8 = 5;
const WARNINGS: u8 = 6;
const COUNTS: u8 = 7;

/// A record ends with the item that takes it past this size.
const RECORD_BYTES: usize = 1 << 20;
/// After so many states, an encoder that has grown too large is replaced.
const BATCH_STATES: u64 = 1 << 14;
const STEPS: [Steps; 3] = [Steps::None, Steps::Listed, Steps::Open];

type Sink<'a> = dyn FnMut(&[u8]) -> io::Result<()> + 'a;

/// How much of each list is in the journal.
#[derive(Clone, Default)]
pub struct Written {
    states: u64,
    origins: usize,
    levels: usize,
    rows: u64,
    hits: Vec<usize>,
    warnings: usize,
}

pub struct Writer<'a> {
    system: &'a dyn TransitionSystem,
    encoder: Box<dyn Encoder + 'a>,
    /// Whether the journal says that this encoder's stream has begun.
    announced: bool,
    written: Written,
}

impl<'a> Writer<'a> {
    pub fn new(system: &'a dyn TransitionSystem) -> Writer<'a> {
        Writer::from(system, Written::default())
    }

    /// A writer with a stream of its own, for a journal that has this much already.
    pub fn from(system: &'a dyn TransitionSystem, written: Written) -> Writer<'a> {
        Writer { system, encoder: system.encoder(), announced: false, written }
    }

    pub fn written(&self) -> Written {
        self.written.clone()
    }

    /// Takes all of an exploration as written.
    pub fn skip(&mut self, exploration: &Exploration) {
        self.written = Written {
            states: exploration.history.len(),
            origins: exploration.history.origins.len(),
            levels: exploration.levels.len(),
            rows: exploration.expanded,
            hits: exploration.hits.iter().map(Vec::len).collect(),
            warnings: exploration.warnings.len(),
        };
    }

    /// Passes on the records of what is new.
    pub fn write(&mut self, exploration: &Exploration, sink: &mut Sink) -> io::Result<()> {
        let (Writer { system, encoder, announced, written }, history) =
            (&mut *self, &exploration.history);
        if !std::mem::replace(announced, true) {
            sink(&[STREAM])?;
        }
        for first in (written.states..history.len()).step_by(BATCH_STATES as usize) {
            if encoder.remembered() > most_remembered(history.len()) {
                *encoder = system.encoder();
                sink(&[STREAM])?;
            }
            let states = history.states(first..history.len().min(first + BATCH_STATES));
            records(STATES, states, sink, |state, out| {
                encoder.encode(Stored::State, state.0, out)
            })?;
        }
        records(ORIGINS, &history.origins[written.origins..], sink, |(first, parents), out| {
            put_all(out, [*first, parents.start, parents.end - parents.start]);
        })?;
        records(LEVELS, &exploration.levels[written.levels..], sink, |&end, out| put(out, end))?;
        if let Some(graph) = &exploration.graph {
            records(ROWS, written.rows..exploration.expanded, sink, |row, out| {
                write_row(graph, row as Node, &mut **encoder, out);
            })?;
        }
        for (goal, hits) in exploration.hits.iter().enumerate() {
            let new = &hits[written.hits.get(goal).copied().unwrap_or(0)..];
            records(HITS, new, sink, |&position, out| put_all(out, [goal as u64, position]))?;
        }
        records(
            WARNINGS,
            &exploration.warnings[written.warnings..],
            sink,
            |(warning, at), out| {
                let Span { file, start, end } = warning.span;
                encoder.encode(Stored::File, file.0.into(), out);
                put_all(out, [start.into(), end.into(), *at]);
                put_bytes(out, warning.message.as_bytes());
            },
        )?;
        records(COUNTS, [exploration], sink, |it, out| {
            put_all(
                out,
                [it.initial, it.expanded, it.level_end, it.transitions, it.bounded.into()],
            );
            put_all(out, it.decided.iter().map(|&index| index as u64));
        })?;
        self.skip(exploration);
        Ok(())
    }
}

fn records<T>(
    kind: u8,
    items: impl IntoIterator<Item = T>,
    sink: &mut Sink,
    mut write: impl FnMut(T, &mut Vec<u8>),
) -> io::Result<()> {
    let mut record = vec![kind];
    for item in items {
        write(item, &mut record);
        if record.len() >= RECORD_BYTES {
            sink(&record)?;
            record.truncate(1);
        }
    }
    if record.len() > 1 { sink(&record) } else { Ok(()) }
}

fn write_row(graph: &Graph, node: Node, encoder: &mut dyn Encoder, out: &mut Vec<u8>) {
    let row = node as usize;
    out.extend(STEPS.iter().position(|&steps| steps == graph.steps[row]).map(|index| index as u8));
    put(out, graph.edges(node).len() as u64);
    let mut last = node;
    for edge in graph.edges(node) {
        put(out, zigzag(i64::from(graph.targets[edge]) - i64::from(last)));
        last = graph.targets[edge];
        if let Some(label) = graph.labels.get(edge) {
            encoder.encode(Stored::Label, label.0.into(), out);
        }
    }
    out.extend(graph.atoms.iter().map(|column| u8::from(column[row])));
    graph
        .observations
        .iter()
        .for_each(|column| encoder.encode(Stored::Observation, column[row], out));
    put_all(
        out,
        graph.actions.iter().map(|column| column[row].map_or(0, |count| u64::from(count) + 1)),
    );
}

/// Rebuilds an exploration. Each method gives `None` for what no writer writes.
pub struct Reader<'a> {
    system: &'a dyn TransitionSystem,
    labelled: bool,
    decoder: Box<dyn Decoder + 'a>,
    exploration: Exploration,
}

impl<'a> Reader<'a> {
    pub fn new(system: &'a dyn TransitionSystem, plan: &Plan) -> Reader<'a> {
        let labelled = plan.recording.as_ref().is_some_and(|recording| recording.labels);
        Reader { system, labelled, decoder: system.decoder(), exploration: Exploration::new(plan) }
    }

    pub fn read(&mut self, record: &[u8]) -> Option<()> {
        let (&kind, mut items) = record.split_first()?;
        if kind == STREAM {
            self.decoder = self.system.decoder();
        }
        while !items.is_empty() {
            self.item(kind, &mut items)?;
        }
        Some(())
    }

    fn item(&mut self, kind: u8, input: &mut &[u8]) -> Option<()> {
        let it = &mut self.exploration;
        match kind {
            STATES => it.history.push(State(self.decoder.decode(Stored::State, input)?)),
            ORIGINS => {
                let [first, start, count] = take_all(input)?;
                it.history.origins.push((first, start..start.checked_add(count)?));
            }
            LEVELS => it.levels.push(take(input)?),
            ROWS => self.row(input)?,
            HITS => it.hits.get_mut(take(input)? as usize)?.push(take(input)?),
            WARNINGS => {
                let file = FileId(self.decoder.decode(Stored::File, input)? as u32);
                let [start, end, position] = take_all(input)?;
                let span = match file == Span::NOWHERE.file {
                    true => Span::NOWHERE,
                    false => Span::new(file, start as usize, end as usize),
                };
                it.warnings.push((Diagnostic::warning(span, take_text(input)?), position));
            }
            COUNTS => {
                let bounded;
                [it.initial, it.expanded, it.level_end, it.transitions, bounded] = take_all(input)?;
                (it.started, it.bounded) = (true, bounded != 0);
                it.decided = std::iter::from_fn(|| Some(take(input)? as usize)).collect();
            }
            _ => return None,
        }
        Some(())
    }

    fn row(&mut self, input: &mut &[u8]) -> Option<()> {
        let graph = self.exploration.graph.as_mut()?;
        let mut target = graph.ends.len() as i64;
        graph.steps.push(*STEPS.get(take(input)? as usize)?);
        for _ in 0..take(input)? {
            target = target.checked_add(unzigzag(take(input)?))?;
            (0..self.exploration.history.len() as i64).contains(&target).then_some(())?;
            graph.targets.push(target as Node);
            if self.labelled {
                graph.labels.push(Label(self.decoder.decode(Stored::Label, input)? as u32));
            }
        }
        graph.ends.push(graph.targets.len());
        for column in &mut graph.atoms {
            column.push(take(input)? != 0);
        }
        for column in &mut graph.observations {
            column.push(self.decoder.decode(Stored::Observation, input)?);
        }
        for column in &mut graph.actions {
            column.push(take(input)?.checked_sub(1).map(|count| count as u32));
        }
        Some(())
    }

    pub fn finish(self) -> Option<Exploration> {
        let it = self.exploration;
        let states = it.history.len();
        let mut positions = it.hits.iter().flatten().chain(it.warnings.iter().map(|(_, at)| at));
        let is_sound = it.initial.max(it.expanded) <= it.level_end
            && it.level_end <= states
            && it.levels.iter().all(|&end| end <= it.expanded)
            && positions.all(|&position| position < states)
            && it.graph.as_ref().is_none_or(|graph| graph.ends.len() as u64 == it.expanded);
        is_sound.then_some(it)
    }
}

fn take_all<const N: usize>(input: &mut &[u8]) -> Option<[u64; N]> {
    let mut numbers = [0; N];
    for number in &mut numbers {
        *number = take(input)?;
    }
    Some(numbers)
}
