import { h } from "../dom.ts";

export interface Sample {
  title: string;
  group: string;
  /** Where its text is. */
  url: string;
}

export function gallery(samples: Sample[], choose: (sample: Sample) => void): HTMLSelectElement {
  const groups = [...new Set(samples.map((sample) => sample.group))];
  const select = h(
    "select",
    { name: "sample", "aria-label": "Sample" },
    h("option", { value: "" }, "Choose a sample…"),
    ...groups.map((group) =>
      h(
        "optgroup",
        { label: group },
        ...samples.map(
          (sample, index) => sample.group === group && h("option", { value: String(index) }, sample.title),
        ),
      ),
    ),
  );
  select.addEventListener("change", () => {
    const sample = select.value && samples[Number(select.value)];
    if (sample) choose(sample);
  });
  return select;
}
