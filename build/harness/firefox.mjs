// Drives an ordinary Firefox through WebDriver BiDi. Playwright cannot drive the ESR, so this uses Puppeteer.
import puppeteer from "puppeteer-core";
import { firefoxPath } from "./artifacts.mjs";

/** It looks up no host, and sends no telemetry. */
export function launchFirefox(preferences) {
  return puppeteer.launch({
    browser: "firefox",
    executablePath: firefoxPath,
    defaultViewport: { width: 1280, height: 900 },
    timeout: 120_000,
    // Without this, Firefox ignores the address of its remote settings.
    env: { ...process.env, MOZ_REMOTE_SETTINGS_DEVTOOLS: "1" },
    extraPrefsFirefox: {
      "services.settings.server": "data:,#remote-settings-dummy/v1",
      "network.dns.disabled": true,
      "network.trr.mode": 5,
      "network.proxy.type": 0,
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
      "dom.push.connection.enabled": false,
      "browser.region.network.url": "",
      "extensions.systemAddon.update.enabled": false,
      "datareporting.healthreport.uploadEnabled": false,
      "datareporting.usage.uploadEnabled": false,
      "toolkit.telemetry.unified": false,
      "telemetry.fog.test.localhost_port": -1,
      // Firefox has no permission for the clipboard that a test could grant.
      "dom.events.testing.asyncClipboard": true,
      ...preferences,
    },
  });
}

/** Waits for a part of a page's or a frame's checker that is in sight, and whose text matches. */
export function part(frame, selector, pattern = /^/) {
  const find = (selector, source) =>
    [...(document.querySelector("bars-check")?.shadowRoot?.querySelectorAll(selector) ?? [])].find(
      (element) => element.checkVisibility() && new RegExp(source).test(element.textContent),
    );
  return frame.waitForFunction(find, { polling: 50, timeout: 60_000 }, selector, pattern.source).catch((cause) => {
    throw new Error(`The checker has no ${selector} that matches ${pattern}`, { cause });
  });
}

export async function click(frame, selector, pattern) {
  await (await part(frame, selector, pattern)).click();
}

/** Waits until the engine has answered, and the banner matches. */
export function answer(frame, pattern) {
  return part(frame, "[data-state=settled] .answer .verdict", pattern);
}

/** Presses a key with Ctrl held, or Command on a Mac. */
export async function shortcut({ keyboard }, key) {
  const modifier = process.platform === "darwin" ? "Meta" : "Control";
  await keyboard.down(modifier);
  await keyboard.press(key);
  await keyboard.up(modifier);
}

/** Replaces the text through the real clipboard. */
export async function paste(page, text, frame = page) {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await (await part(frame, ".cm-content")).focus();
  await shortcut(page, "a");
  await shortcut(page, "v");
}
