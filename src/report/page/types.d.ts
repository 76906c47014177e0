// The data of a page, as src/report/html.rs writes it.

/** A description, an agent, a line, new values by variable, and new positions by part. */
type Change = [
  string,
  string | null,
  number | null,
  [number, string | null][],
  [number, number[]][],
];

interface Changes {
  parts: string[];
  variables: [part: number, name: string][];
  steps: Change[];
}

interface Part {
  name: string;
  variables: [string, string][];
}

interface Path {
  trace: Changes;
  loop_start?: number;
}

interface Reason extends Path {
  from?: number;
  claim?: string;
  strategy?: { state: Part[]; actions: [string, string][] }[];
  branches?: Reason[];
}

interface Estimate {
  runs: number;
  satisfied: number;
  share: number;
  interval: [number, number];
  confidence: number;
}

interface Property extends Reason {
  name: string;
  verdict: "holds" | "fails" | "holds-to-depth" | "unknown";
  remarks?: string[];
  estimate?: Estimate;
  seed?: number;
}

interface Message extends Path {
  message: string;
  place: string | null;
  seed?: number;
}

interface Histogram {
  event: string;
  counts: [steps: number, runs: number][];
}

interface Findings {
  command: string;
  language: string;
  program: string | null;
  parameters: Record<string, string>;
  seed?: number;
  error: Message | null;
  warnings: Message[];
  properties: Property[];
  histograms?: Histogram[];
  solutions?: (Path & { text: string })[];
  run?: Path & { steps: number; ending: string; result: string };
}

interface StateGraph {
  initial: number;
  states: Part[][];
  steps: [from: number, to: number, description: string][];
}

interface Page {
  report: Findings;
  statistics: string;
  limit: string | null;
  source: string | null;
  graph: StateGraph | null;
}

/** A part of the page that follows the current step. */
interface View {
  node: Element;
  show(step: number): void;
}
