/** In the colours of the web app, whose files the server cannot import. */
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: light-dark(#ffffff, #171516);
  --sunken: light-dark(#f8f6f5, #221f21);
  --line: light-dark(#ebe7e6, #2c292b);
  --text: light-dark(#241f21, #ece8e9);
  --muted: light-dark(#6a6265, #a69ea1);
  --accent: light-dark(#a81b4a, #f78fb0);
}
* { box-sizing: border-box; margin: 0; }
body {
  max-width: 68rem;
  margin: auto;
  padding: 2rem 1rem 4rem;
  background: var(--page);
  color: var(--text);
  font: 0.9375rem / 1.55 system-ui, sans-serif;
  overflow-wrap: anywhere;
}
h1 { font-size: 1.625rem; }
h2 { margin: 2.5rem 0 0.5rem; font-size: 1.1875rem; scroll-margin-top: 1rem; }
h3 { margin: 1.25rem 0 0.25rem; font-size: inherit; }
a { color: var(--accent); }
code { font: 0.9em ui-monospace, monospace; }
p code { padding: 0.1em 0.25em; border-radius: 4px; background: var(--sunken); }
main > p, .route > p { margin-top: 0.75rem; }
.route > h3 + p { margin-top: 0; }

nav { display: flex; flex-wrap: wrap; gap: 0.375rem 1rem; margin: 1.25rem 0; }
nav a:not(:hover) { text-decoration: none; }

details { border-top: 1px solid var(--line); }
summary {
  display: grid;
  grid-template-columns: 3.75rem 1fr auto;
  align-items: baseline;
  padding: 0.625rem 0;
  cursor: pointer;
}
summary::-webkit-details-marker { display: none; }
summary::after { grid-area: 1 / 3; padding: 0 0.5rem; color: var(--muted); content: "+" / ""; }
[open] > summary::after { content: "−" / ""; }
summary:hover { background: var(--sunken); }
.method { font-size: 0.75rem; font-weight: 700; color: light-dark(#2f5fc4, #8fb1f7); }
.get { color: light-dark(#0c7365, #5ccbb8); }
.delete { color: light-dark(#b42318, #f9968b); }
.name, .or { font-weight: 600; }
.purpose { grid-column: 2; color: var(--muted); }
.route { padding-bottom: 1.5rem; }

.type { color: var(--muted); font-size: 0.875rem; font-weight: 400; }
.fields { padding: 0 0 0 0.75rem; border-left: 2px solid var(--line); list-style: none; }
.fields li, .or { margin: 0.5rem 0; }

@media (width >= 900px) {
  body { display: grid; grid-template-columns: 13rem minmax(0, 1fr); column-gap: 2rem; }
  header { grid-column: 2; }
  nav { position: sticky; top: 2rem; grid-area: 1 / 1 / 3; flex-direction: column; align-self: start; margin: 0; }
  .route { padding-left: 3.75rem; }
}
`;
