// What a browser with an empty cache downloads before it shows a verdict.
import { get, type IncomingMessage, type ServerResponse } from "node:http";
import { promisify } from "node:util";
import { brotliCompress, constants } from "node:zlib";
import { launchBrowser } from "../harness/browser.mjs";
import { startHandler, startSite } from "../harness/servers.mjs";

export interface Download {
  path: string;
  /** The size of its body with brotli. */
  bytes: number;
}

async function download(site: string, path: string): Promise<Download> {
  const body = await (await fetch(site + path.slice(1))).arrayBuffer();
  const packed = await promisify(brotliCompress)(body, { params: { [constants.BROTLI_PARAM_LGWIN]: 24 } });
  return { path, bytes: packed.length };
}

/** Runs in the page. It gives the time of the first frame whose banner holds the words. */
function frameWith(words: string): Promise<number> {
  return new Promise((resolve) => {
    const look = () => {
      const banner = document.querySelector("bars-check")?.shadowRoot?.querySelector(".answer .verdict");
      if (banner?.checkVisibility() && banner.textContent?.includes(words)) resolve(Date.now());
      else requestAnimationFrame(look);
    };
    requestAnimationFrame(look);
  });
}

/**
 * Opens the playground, and puts in the text as soon as the opening verdict shows. A file counts whole if the
 * page or any of its workers had asked for it by the frame with the verdict.
 */
export async function firstVisit(text: string): Promise<{ opening: Download[]; own: Download[] }> {
  const site = await startSite();
  const requests: { path: string; at: number }[] = [];
  const host = await startHandler(({ url = "/" }: IncomingMessage, response: ServerResponse) => {
    requests.push({ path: url, at: Date.now() });
    get(site.url + url.slice(1), (answer) =>
      answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
    ).on("error", () => response.destroy());
  });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.addInitScript(`globalThis.verdictFrames = ["Error from", "Accepted by"].map(${frameWith})`);
    await page.goto(host.url, { waitUntil: "commit" });
    const opening: number = await page.evaluate("verdictFrames[0]");
    await page.locator("bars-check").evaluate((checker, text) => Object.assign(checker, { text }).focus(), text);
    const own: number = await page.evaluate("verdictFrames[1]");
    await page.close();
    const before = (time: number) =>
      Promise.all(requests.filter(({ at }) => at < time).map(({ path }) => download(site.url, path)));
    return { opening: await before(opening), own: await before(own) };
  } finally {
    await Promise.all([browser.close(), host.stop(), site.stop()]);
  }
}

export const total = (downloads: Download[]) => downloads.reduce((sum, { bytes }) => sum + bytes, 0);
