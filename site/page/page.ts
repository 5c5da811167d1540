// The one script of every page. The pages read well without it.
import { enableBuilder } from "./builder.ts";
import { enableExample, startPlayground } from "./examples.ts";
import { enableFilter } from "./filter.ts";
import { keepPageOffline } from "./offline.ts";
import { enableSearch } from "./search.ts";
import { showCurrentPage } from "./sidebar.ts";
import { enableSnippet } from "./snippets.ts";

const playground = document.querySelector<HTMLElement>(".playground");
if (playground) void startPlayground(playground);
else keepPageOffline();
document.querySelectorAll<HTMLAnchorElement>(".prose a[data-run]").forEach(enableExample);
document.querySelectorAll<HTMLFormElement>("form.search").forEach(enableSearch);
document.querySelectorAll<HTMLElement>(".filterable").forEach(enableFilter);
document.querySelectorAll<HTMLElement>(".builder").forEach(enableBuilder);
document.querySelectorAll<HTMLElement>(".copyable").forEach(enableSnippet);
document.querySelectorAll<HTMLElement>(".sidebar").forEach(showCurrentPage);
