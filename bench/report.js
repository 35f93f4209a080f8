// Results as a Markdown table, and as a chart.

const figure = (value) =>
  value >= 100 ? Math.round(value).toLocaleString('en') : value.toPrecision(value < 1 ? 2 : 3);

/** Our time, then its ratio to each other engine's. Below 1, we are the faster. */
export function table(results) {
  const peers = [...new Set(results.flatMap(({ micros }) => Object.keys(micros)))].filter(
    (name) => name !== 'dtml',
  );
  const rows = results.map(({ title, micros }) => [
    title,
    figure(micros.dtml),
    ...peers.map((peer) => (micros[peer] ? (micros.dtml / micros[peer]).toFixed(2) : '')),
  ]);
  const head = ['Workload', 'dtml, µs', ...peers];
  const rule = head.map((_, column) => (column ? '--:' : '---'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** An SVG with a bar for each engine's time on one workload. */
export function chart({ title, micros }, needsEval) {
  const bars = Object.entries(micros).sort(([, a], [, b]) => a - b);
  const scale = 420 / bars.at(-1)[1];
  const shapes = bars.map(([name, time], index) => {
    const [y, width] = [48 + index * 28, time * scale];
    const fill = name === 'dtml' ? '#0b7a5c' : needsEval.includes(name) ? '#c9ced4' : '#7b8794';
    return `<text x="120" y="${y + 14}" text-anchor="end">${name}</text>
<rect x="130" y="${y}" width="${width.toFixed(1)}" height="20" rx="2" fill="${fill}"/>
<text x="${(136 + width).toFixed(1)}" y="${y + 14}">${figure(time)} µs${needsEval.includes(name) ? ' (needs eval)' : ''}</text>`;
  });
  const height = 60 + bars.length * 28;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 680 ${height}" width="680" font-family="system-ui, sans-serif" font-size="13" fill="#1f2933">
<title>${title}: the time that each engine takes</title>
<rect width="680" height="${height}" rx="6" fill="#fff"/>
<text x="16" y="28" font-size="15" font-weight="600">${title}: time to UTF-8 in Node, less is better</text>
${shapes.join('\n')}
</svg>
`;
}
