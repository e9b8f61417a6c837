// The parts of the API's answers that the page reads, and the page's own shared types. Only the type checker sees this.

type Child = Node | string | number | false | null | undefined | Child[];
type Params = Record<string, string | number | null | undefined>;

interface View {
  title: string;
  content: Child;
}

interface Problem {
  detail?: string;
  errors?: { line: number | null; message: string }[];
}

interface Health {
  writes: "open" | "token" | "refused";
  private?: boolean;
}

interface Listed {
  name: string;
  aliases: string[];
  description: string;
  source: string;
}

interface Found {
  terms: Listed[];
  total: number;
  next: string | null;
}

interface Values {
  booleans?: string[];
  numbers?: Record<string, number>;
  strings?: Record<string, string>;
}

interface Terminal extends Listed, Values {
  obsolete?: Values;
  family: string | null;
}

interface Family {
  name: string;
  description: string;
}

interface Capability {
  name: string;
  meaning: string;
}

interface Source {
  name: string;
  format: string;
  entries: number;
}

interface Stored {
  format: string;
  entries: number;
  warnings: Warning[];
}

interface Warning {
  source: string;
  term: string | null;
  cap: string | null;
  sequence: string | null;
  kind: string;
  effect: string;
  message: string;
  line: number | null;
}

interface WarningPage {
  warnings: Warning[];
  next: number | null;
}

interface Summary {
  capabilities: { cap: string; meaning: string | null; terms: number }[];
  kinds: Record<string, number>;
  effects: Record<string, number>;
  total: number;
}

interface RunReport {
  rows: number;
  cols: number;
  bytes: number;
  title: string;
  status: string[];
  printed: string;
  unknown: { sequence: string; count: number; first_offset: number }[];
}

interface Sighting {
  name: string;
  count: number;
}

interface Candidate {
  name: string;
  description: string;
  score: number;
  equivalents: string[];
  rows: number;
  cols: number;
  evidence: {
    explained: number;
    standard: number;
    unexplained: number;
    capabilities: Sighting[];
  };
}

interface Identification {
  candidates: Candidate[];
  stated_term: string | null;
}

/** A capture, with the terminal and the parameters to run it with. */
interface Run {
  capture: File;
  timing?: File;
  term: string;
  params: Params;
}
