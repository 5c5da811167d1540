/** What a page asks the service worker to keep: some pages, or the whole site. */
export type Keep = string[] | "site";

/** The worker's answer: whether it now holds the whole site. */
export interface Kept {
  wholeSite: boolean;
}
