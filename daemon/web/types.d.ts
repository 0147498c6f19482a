/** The API's replies, as the docs describe them, and the little that is used of Chart.js. */

type Kind = "wind" | "solar";
type Numbers = (number | null)[];
type Child = Node | string | number | false | null | undefined | Child[];
type Query = Record<string, string | number | null | undefined>;

interface Page<T> {
  items: T[];
  next: string | null;
}

interface About {
  version: string;
  timezone: string;
  stores: boolean;
  simulated: boolean;
  assets: number;
  newest: string | null;
  token: string | null;
  role: "read" | "ingest" | "admin";
}

interface Reading {
  time: string;
  status: string;
  cause?: string;
  expected?: number;
  model?: string;
  sensor?: string;
  period?: number;
  power?: number;
  wind_speed?: number;
  ghi?: number;
  dhi?: number;
}

interface Energy {
  readings: number;
  made_kwh: number;
  expected_kwh: number;
  lost_kwh: number;
  by_cause: Record<string, number>;
}

interface Availability {
  time_availability: number | null;
  energy_availability: number | null;
}
interface Losses extends Energy {
  items: (Energy & { day: string })[];
}
interface Learning {
  hours: number;
  clean_hours: number | null;
  needed_hours: number;
}

interface Asset extends Energy, Availability {
  asset: string;
  kind: Kind;
  state: string;
  open_alarms: number;
  shelved_until: string | null;
  latest: Reading | null;
  first: string | null;
  newest: string | null;
  coverage: number | null;
  model: string | null;
  version: number | null;
  provisional?: boolean;
  candidate?: number | null;
  learning?: Learning;
}

interface Alarm {
  id: string;
  asset: string;
  cause: string;
  sensor?: string;
  event?: string;
  start: string;
  raised: string;
  end: string | null;
  readings: number;
  lost_kwh: number;
  acknowledged: { time: string; note: string; by?: string } | null;
}

type Group = { count: number } & Record<string, Numbers>;

interface Plot {
  kind: Kind;
  readings: number;
  from: string | null;
  to: string | null;
  measures_dni?: boolean;
  series: { step: number; time: number[] } & Record<string, Numbers>;
  points: Record<string, Group>;
}

interface CurvePoint {
  wind_speed?: number;
  clearness_index?: number;
  expected: number;
  low: number | null;
  high: number | null;
}

interface Fit {
  method: string;
  k: number | null;
  c: number | null;
  rmse: number;
  r2: number;
  annual_energy_mwh: number | null;
  measured_energy_mwh: number | null;
  capacity_factor: number | null;
}

interface Wind extends Fit {
  rows: number;
  mean_speed: number;
  histogram?: number[];
  note?: string;
  rose: { from: number; sectors: number[] }[] | null;
}

interface Summary {
  kind: Kind;
  family: string;
  inputs: string[];
  assets: string[];
  provisional: boolean;
  turbine?: { rated_power_kw: number; cut_in_speed: number };
  training?: {
    rows: number;
    rows_used: number;
    holdout_rmse?: number | null;
    simulated: boolean;
    automatic?: boolean;
  };
}

interface Model extends Partial<Summary> {
  name: string;
  version: number | null;
  versions: number[];
  pinned: number | null;
  candidate: number | null;
  stock: boolean;
  errors: string[];
}

interface Version extends Summary {
  version: number;
  serving: boolean;
  points: CurvePoint[];
}
interface Cleaning {
  asset: string;
  kind: Kind;
  labels: Record<string, Group>;
}

interface Trained {
  asset: string;
  error?: string;
  model: string;
  version: number;
  serving: boolean;
  family: string;
  rows: number;
  rows_used: number;
  holdout_rmse: number | null;
}

interface Job {
  id: string;
  status: string;
  progress: number;
  error?: string;
  took?: string;
  skipped?: number;
  skipped_because?: string;
  models?: Trained[];
}

interface Ranked {
  family: string;
  stock: boolean;
  inputs: string[];
  holdout_rmse: number;
  relative_rmse: number | null;
  mbe: number | null;
  r2: number;
  seconds: number;
}

interface Residuals {
  rows: number;
  mean: number | null;
  rmse: number | null;
  in_band: number | null;
  width: number;
  histogram: number[];
}
interface Month {
  month: string;
  hours: number;
  ghi: number;
  dhi: number;
  dni: number;
}
interface EnvelopeBin {
  wind_speed: number;
  lower: number;
  upper: number;
}

interface Study {
  asset: string;
  kind: Kind;
  rows: number;
  warning?: string;
  model: Version & { name: string; is_new: boolean };
  families: { items?: Ranked[]; note?: string };
  cleaning: Partial<Cleaning> & { note?: string };
  plot: Plot;
  alarms: Alarm[];
  residuals: Residuals;
  envelope?: EnvelopeBin[];
  wind?: Wind & { fits: Fit[] };
  losses?: Losses & Availability;
  sunshine?: Month[];
}

interface FullReport {
  version: string;
  made: string;
  timezone: string;
  files: string[];
  skipped: number;
  in_percent: boolean;
  assets: Study[];
}

interface Route {
  path: string[];
  query: URLSearchParams;
}
interface PageView {
  title: string;
  content: Child;
}

type Dataset = { label: string; data: unknown[] } & Record<string, unknown>;

interface Drawing {
  type: string;
  labels?: string[];
  datasets: Dataset[];
  scales: Record<string, unknown>;
  tooltip?: Record<string, unknown>;
  legend?: Record<string, unknown>;
  shades?: Shade[];
  options?: Record<string, unknown>;
}

interface Shade {
  start: number;
  end: number;
  cause: string;
  isChosen: boolean;
}
interface Scale {
  min: number;
  max: number;
  width: number;
  ticks: { value: number }[];
  getPixelForValue(value: number): number;
}
interface Hovered {
  dataset: Dataset;
  raw: any;
  label: string;
  dataIndex: number;
}

declare class Chart {
  static defaults: any;
  static helpers: {
    drawPoint(pen: CanvasRenderingContext2D, look: object, x: number, y: number): void;
  };
  static instances: Record<string, Chart>;
  constructor(canvas: HTMLCanvasElement, config: object);
  canvas: HTMLCanvasElement;
  ctx: CanvasRenderingContext2D;
  chartArea: { left: number; right: number; top: number; bottom: number };
  scales: Record<string, Scale>;
  data: { labels?: string[]; datasets: Dataset[] };
  options: object;
  isDatasetVisible(index: number): boolean;
  update(mode: string): void;
  resize(): void;
  destroy(): void;
}
