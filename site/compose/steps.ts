// The steps that can follow an accepted message.
import { button, h } from "../dom.ts";
import { messageOf } from "../words.ts";
import type { Bench } from "../workbench/tool.ts";

export async function offerSteps(bench: Bench): Promise<void> {
  const { text, shown, verdicts } = bench;
  if (!shown) return;
  // A step does not depend on the user's profiles.
  const { profiles: _, ...options } = bench.options;
  const earlier = { text, index: verdicts.indexOf(shown), options };
  const steps = await bench.call("choices", earlier);
  if (steps.length === 0) throw new Error("In this use case, and with these settings, no message follows this one.");

  async function add(name: string, title: string): Promise<void> {
    try {
      const whole = await bench.call("compose", { name }, earlier);
      if (dialog.closed.aborted) return;
      if (!whole || bench.text !== text) throw new Error("Nothing can be added to this text. Paste the message alone.");
      dialog.close();
      bench.load(whole, { options, show: verdicts.length });
      await bench.settled();
      const added = bench.verdicts.at(-1);
      if (added) bench.reveal({ line: added.line, column: 1, endLine: added.line, endColumn: 1 });
      bench.announce(h("p", {}, `Added at the end: ${title.charAt(0).toLowerCase()}${title.slice(1)}.`));
    } catch (fault) {
      dialog.close();
      bench.announce(h("p", { class: "notice" }, messageOf(fault)));
    }
  }

  const dialog = bench.dialog(
    "Add the next step",
    h("p", {}, "It goes at the end of the text, with the IDs and the patient of this message."),
    h(
      "ul",
      { class: "next-steps" },
      ...steps.map(({ name, title }) =>
        h(
          "li",
          {},
          button(title, () => add(name, title)),
        ),
      ),
    ),
    button("Close", () => dialog.close()),
  );
}
