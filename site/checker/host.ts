import type { Options, Profiles, Verdict } from "../../wasm/verdict.ts";
import type { codemirror } from "./codemirror.ts";
import type { Editor } from "./editor.ts";
import type { callEngine } from "./engine-client.ts";

/** What a checker hands to the workbench, which is bundled apart so that a plain embed does without it. */
export interface Host {
  element: HTMLElement;
  editor: Editor;
  codemirror: typeof codemirror;
  site: URL;
  call: typeof callEngine;
  /** It sends `change` when the text or an option changes, then `verdicts`; and `cursor`. */
  events: EventTarget;
  state(): { options: Options; verdicts: Verdict[]; shown: Verdict | undefined; upToDate: boolean };
  load(text: string, options?: Options, show?: number): void;
  useProfiles(profiles: Profiles | undefined): void;
}
