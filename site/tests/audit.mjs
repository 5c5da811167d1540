import assert from "node:assert/strict";
import axe from "axe-core";

const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];

/** Audits the page as it stands: wide and light, then narrow and dark, then the colours of the other two. */
export async function audit(page) {
  await page.evaluate(axe.source);
  for (const [width, colorScheme, runOnly] of [
    [1280, "light", tags],
    [1280, "dark", ["color-contrast", "link-in-text-block"]],
    [360, "dark", tags],
  ]) {
    await page.setViewportSize({ width, height: 900 });
    await page.emulateMedia({ colorScheme });
    const { violations, passes, overflow } = await page.evaluate(async (runOnly) => {
      const { violations, passes } = await window.axe.run({ runOnly, resultTypes: ["violations"] });
      return {
        violations: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
        passes: passes.length,
        overflow: document.documentElement.scrollWidth - innerWidth,
      };
    }, runOnly);
    assert.deepEqual(violations, [], `${width} px, ${colorScheme}`);
    assert.ok(passes > 0);
    assert.ok(overflow <= 0, `at ${width} px the page is ${overflow} px too wide`);
  }
  await page.setViewportSize({ width: 1280, height: 900 });
}
