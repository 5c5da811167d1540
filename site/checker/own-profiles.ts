// The button for the user's own profiles. The dialog behind it is fetched when it is first wanted.
import type { Profiles } from "../../wasm/verdict.ts";
import { button, fill, h } from "../dom.ts";
import type { ProfilesDialog } from "../profiles/dialog.ts";
import { messageOf } from "../words.ts";
import type { Addresses } from "./addresses.ts";
import { callEngine } from "./engine-client.ts";

export class OwnProfiles {
  readonly button = button("Profiles", () => this.open(), { "aria-haspopup": "dialog" });
  loaded: Profiles | undefined;
  #dialog: ProfilesDialog | undefined;

  constructor(
    private readonly root: ShadowRoot,
    private readonly addresses: Addresses,
    private readonly events: { changed(): void; failed(cause: string): void },
  ) {}

  /** Shows the dialog, and adds any files. */
  async open(files: File[] = []): Promise<void> {
    try {
      const module: typeof import("../profiles/dialog.ts") = await import(new URL(PROFILES_FILE, import.meta.url).href);
      this.#dialog ??= new module.ProfilesDialog(this.root.querySelector(".checker") ?? this.root, {
        manual: new URL("docs/profiles/", this.addresses.site).href,
        load: (all) => callEngine("loadProfiles", all),
        changed: (loaded, sources) => {
          this.loaded = loaded;
          fill(this.button, "Profiles", sources > 0 && h("span", { class: "size" }, ` ${sources}`));
          this.events.changed();
        },
      });
      this.#dialog.open(files);
    } catch (fault) {
      this.events.failed(messageOf(fault));
    }
  }
}
