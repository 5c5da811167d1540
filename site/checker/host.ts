import type { Options, Profiles, Verdict } from "../../wasm/verdict.ts";
import type { codemirror } from "./codemirror.ts";
import type { Editor } from "./editor.ts";
import type { callEngine } from "./engine-client.ts";
import type { Field } from "./field.ts";

/** What a checker hands to the workbench, which is bundled apart so that a plain embed does without it. */
export interface Host {
  element: HTMLElement;
  /** Where the text is now, which is a plain field until the editor has loaded. */
  field(): Field;
  /** It throws until then. */
  editor(): Editor;
  /** It resolves when the editor has loaded, or to nothing if that failed. */
  codemirror: Promise<typeof codemirror | undefined>;
  engineStarted: Promise<void>;
  site: URL | undefined;
  call: typeof callEngine;
  /** It sends `change` when the text or an option changes, then `verdicts`; and `cursor`. */
  events: EventTarget;
  state(): { options: Options; verdicts: Verdict[]; shown: Verdict | undefined; upToDate: boolean };
  load(text: string, options?: Options, show?: number): void;
  useProfiles(profiles: Profiles | undefined): void;
}
