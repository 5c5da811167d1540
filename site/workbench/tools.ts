// The tools of the workbench, in the order of their buttons. Each `import()` becomes a file of its own.
// The first screen is an editor and a verdict, so a new tool goes in the menu, or shows only when it has work to do.
import { editableHeaders } from "./headers/editable.ts";
import { hasSafeFix } from "./mend/offers.ts";
import type { Bench, Tool } from "./tool.ts";

const compose = () => import("../compose/tool.ts");
const mend = () => import("./mend/mend.ts");
const headers = () => import("./headers/headers.ts");
const hasHeaders = (bench: Bench) => editableHeaders(bench).length > 0;
const profiles = () => import("../profiles/tool.ts");

export const tools: Tool[] = [
  // The toolbar.

  { name: "compose", label: "Compose", place: "toolbar", load: compose },
  { name: "profiles", label: "Profiles in use", place: "toolbar", when: (b) => !!b.options.profiles, load: profiles },

  // Beside the verdict.

  {
    name: "next",
    label: "Next step…",
    place: "verdict",
    when: ({ shown }) =>
      shown?.standard === "bars" && shown.ok && /\.(new|update|interim|status)$/.test(shown.workflow ?? ""),
    load: compose,
  },

  // Beside the findings.

  { name: "fix", label: "Fix all", place: "findings", when: hasSafeFix, load: mend },

  // Beside the decoded headers.

  { name: "headers", label: "Edit these headers…", place: "decoded", when: hasHeaders, load: headers },

  // The menu.

  { name: "fix", label: "Fix all", place: "menu", load: mend },
  { name: "format", label: "Format", place: "menu", load: mend },
  { name: "to-json", label: "Convert to JSON", place: "menu", load: mend },
  { name: "to-xml", label: "Convert to XML", place: "menu", load: mend },
  { name: "map", label: "Map of the bundle", place: "menu", load: () => import("../map/tool.ts") },
  { name: "headers", label: "Edit Base64 headers…", place: "menu", when: hasHeaders, load: headers },
  { name: "explain", label: "Explain this element (F1)", place: "menu", load: () => import("./assist/assist.ts") },
  { name: "profiles", label: "Profiles…", place: "menu", load: profiles },
];
