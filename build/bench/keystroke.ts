import { launchBrowser } from "../harness/browser.mjs";
import { startSite } from "../harness/servers.mjs";
import { median } from "./timing.ts";

/** The median milliseconds from a key going down in the playground to the frame that shows its verdict. */
export async function keystrokeToVerdict(text: string): Promise<{ milliseconds: number; browser: string }> {
  const site = await startSite();
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ serviceWorkers: "block" });
    await page.goto(site.url);
    const element = page.locator("bars-check");
    await element.locator(".checker[data-state=settled]").waitFor();
    await element.evaluate((checker, text) => Object.assign(checker, { text }).focus(), text);
    await element.locator(".checker[data-state=settled]").waitFor();
    const times: number[] = [];
    for (let i = 0; i < 21; i++) {
      const timing = await element.evaluateHandle((checker) => ({
        taken: new Promise<number>((resolve) => {
          const time = ({ timeStamp }: Event) => {
            const drawn = () => requestAnimationFrame(() => resolve(performance.now() - timeStamp));
            checker.addEventListener("verdict", drawn, { once: true });
          };
          checker.addEventListener("keydown", time, { once: true, capture: true });
        }),
      }));
      await page.keyboard.press("Space");
      times.push(await timing.evaluate(({ taken }) => taken));
    }
    return { milliseconds: median(times), browser: browser.version() };
  } finally {
    await Promise.all([browser.close(), site.stop()]);
  }
}
