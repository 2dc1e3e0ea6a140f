// Under this name, Prettier formats the text.
const css = String.raw;

/** The colours, light and dark. */
export const THEME_STYLE = css`
  :root {
    color-scheme: light dark;
    --ground: #f8fafc;
    --panel: #ffffff;
    --text: #0f172a;
    --soft: #566378;
    --line: #e2e8f0;
    --wire: #94a3b8;
    --event: #4f46e5;
    --event-fill: #eef2ff;
    --class: #a21caf;
    --class-fill: #fdf4ff;
    --request: #0f766e;
    --request-fill: #ecfdf9;
    --orphan: #b45309;
    --orphan-fill: #fffbeb;
    --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
  }
  @media (prefers-color-scheme: dark) {
    :root {
      --ground: #0b1120;
      --panel: #131c2e;
      --text: #e2e8f0;
      --soft: #9aa8bd;
      --line: #27344a;
      --wire: #64748b;
      --event: #a5b4fc;
      --event-fill: #1e2350;
      --class: #f0abfc;
      --class-fill: #38183f;
      --request: #5eead4;
      --request-fill: #0d3332;
      --orphan: #fcd34d;
      --orphan-fill: #38290b;
    }
  }
`;
