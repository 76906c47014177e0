//! Seeded random protocols and formulas, checked with and without symmetry reduction.

use karst::explore::Limits;
use karst::logic::{Checked, Evidence, Verdict};
use karst::model::{CheckOptions, Inputs, Language, LoadOptions};

/// Agents in one of four moods meet in pairs. `$RULES` maps two moods to the next two, `$MOODS` has
/// the first ones, and an atom counts the agents of one class that are in a mood.
const MEETINGS: &str = r##"
requires "logic.k"
module MEETINGS
  imports LOGIC
  imports K-EQUAL
  imports SET

  syntax KItem ::= spawn(Int, Int) | pair(Int, Int) | atLeast(count: Int, class: Int, mood: Int)
  configuration
    <k> spawn(0, $MOODS:Int) </k>
    <agents>
      <agent multiplicity="*" type="Map" group="symmetric"> <id> 0 </id> <mood> 0 </mood> </agent>
    </agents>
    <rules> $RULES:Map </rules>
    <claims> $CLAIMS:List </claims>

  rule <k> spawn(5, _) => .K </k>
  rule <k> spawn(Id => Id +Int 1, Moods => Moods /Int 4) </k>
       (.Bag => <agent> <id> Id </id> <mood> Moods %Int 4 </mood> </agent>) requires Id <Int 5

  rule <agent> <mood> A => {Rules[pair(A, B)]}:>Int /Int 4 </mood> ... </agent>
       <agent> <mood> B => {Rules[pair(A, B)]}:>Int %Int 4 </mood> ... </agent>
       <rules> Rules </rules> requires pair(A, B) in_keys(Rules) [group(transition)]

  rule #interchangeable() => ListItem(SetItem(0) SetItem(2) SetItem(4)) ListItem(SetItem(1) SetItem(3))

  syntax Int ::= among(id: Int, mood: Int) [function]
  rule [[ among(Id, Mood) => among(Id +Int 2, Mood) +Int #if Own ==Int Mood #then 1 #else 0 #fi ]]
       <id> Id </id> <mood> Own </mood>
  rule among(_, _) => 0 [owise]
  rule #holds(atLeast(Count, Class, Mood)) => among(Class, Mood) >=Int Count
  rule [[ #properties => Claims ]] <claims> Claims </claims>
endmodule
"##;

fn formula(random: &mut fastrand::Rng, depth: u32) -> String {
    if depth == 0 {
        let (count, class, mood) = (random.u8(1..3), random.u8(..2), random.u8(..4));
        return format!("#atom(atLeast({count}, {class}, {mood}))");
    }
    let [p, q] = [depth - 1, 0].map(|depth| formula(random, depth));
    match random.choice(["#not", "#X", "#F", "#G", "#E", "#ex", "#ef", "#eg", "#af", "#ag", ""]) {
        Some("") => format!("{}({q}, {p})", random.choice(["#or", "#and", "#U", "#au"]).unwrap()),
        operator => format!("{}({p})", operator.unwrap()),
    }
}

fn inputs(random: &mut fastrand::Rng) -> Inputs {
    let mut pairs: Vec<u8> = (0..16).collect();
    random.shuffle(&mut pairs);
    let rule = |pair: &u8| format!("pair({}, {}) |-> {} ", pair / 4, pair % 4, random.u8(..16));
    let rules: String = pairs[..6].iter().map(rule).collect();
    let [p, q] = [(); 2].map(|()| formula(random, 0));
    let mut formulas = vec![
        format!("#ag(#not(#and({p}, {q})))"),
        format!("#and(#ef({p}), #ex(#and(#ef({p}), #ef({q}))))"),
    ];
    formulas.extend([1, 2, 3].map(|depth| formula(random, depth)));
    let claims = formulas.iter().map(|formula| format!("ListItem(#property(\"p\", {formula})) "));
    let stutter = if random.bool() { "ListItem(#stutter)" } else { "" };
    let claims = format!("{} ListItem(#exhaustive) {stutter}", claims.collect::<String>());
    let parameters =
        [("MOODS", random.u32(..1024).to_string()), ("RULES", rules), ("CLAIMS", claims)];
    let parameters = parameters.into_iter().map(|(name, value)| (name.into(), value)).collect();
    Inputs { parameters, ..Inputs::default() }
}

/// A loop comes back to its very state, and a branch starts in the one that it hangs from.
fn assert_names_real_agents(evidence: &Evidence) {
    let steps = &evidence.trace.steps;
    assert!(steps.iter().all(|step| !step.state[0].variables.is_empty()), "{evidence:?}");
    if let Some(start) = evidence.trace.loop_start {
        assert_eq!(steps[start].state, steps[steps.len() - 1].state);
    }
    for (at, branch) in &evidence.branches {
        assert_eq!(steps[*at].state, branch.trace.steps[0].state);
        assert_names_real_agents(branch);
    }
}

#[test]
fn symmetry_changes_no_verdict_and_no_shortest_length() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("meetings.k"), MEETINGS).unwrap();
    let language =
        Language::load(folder.path().join("meetings.k"), &LoadOptions::default()).unwrap();
    let (mut reduced, mut failed, mut held) = (0, 0, 0);
    for seed in 0..30 {
        let program = language.program(&inputs(&mut fastrand::Rng::with_seed(seed))).unwrap();
        let check = |without_symmetry, depth| {
            let options = CheckOptions { without_symmetry, ..CheckOptions::default() };
            program.check(&options, &Limits { depth, ..Limits::default() }).unwrap()
        };
        let (with, without, shallow) =
            (check(false, None), check(true, None), check(false, Some(2)));
        let length =
            |all: &Checked| all.outcomes[0].evidence.as_ref().map(|it| it.trace.steps.len());
        assert_eq!(length(&with), length(&without), "seed {seed}");
        for (index, outcome) in with.outcomes.iter().enumerate() {
            assert_eq!(outcome.verdict, without.outcomes[index].verdict, "seed {seed}");
            let open = [Verdict::HoldsToDepth, Verdict::Unknown, outcome.verdict];
            assert!(open.contains(&shallow.outcomes[index].verdict), "seed {seed}");
            outcome.evidence.iter().for_each(assert_names_real_agents);
            failed += u32::from(outcome.verdict == Verdict::Fails);
            held += u32::from(outcome.verdict == Verdict::Holds);
        }
        reduced += u32::from(with.summary.statistics.states < without.summary.statistics.states);
    }
    assert!(reduced >= 15 && failed >= 30 && held >= 30, "{reduced} {failed} {held}");
}
