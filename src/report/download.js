// The report's only script. Without it the page is whole, but for its download buttons.

async function unpack(base64) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
  return new Response(stream).text();
}

/** The page leaves a caution out of a figure if it has given it before; the file has it. */
async function svgText(figure, data) {
  const whole = figure.dataset.figure && (await unpack(figure.dataset.figure));
  const holder = whole ? new DOMParser().parseFromString(whole, 'image/svg+xml') : figure;
  const svg = holder.querySelector('svg').cloneNode(true);
  svg.querySelector('metadata').textContent = data;
  return new XMLSerializer().serializeToString(svg);
}

async function download(figure, format) {
  const data = await unpack(figure.dataset.table);
  const file =
    format === 'svg'
      ? new Blob([await svgText(figure, data)], { type: 'image/svg+xml' })
      : new Blob([data], { type: 'text/tab-separated-values' });
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = `${figure.dataset.name}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

for (const button of document.querySelectorAll('button[data-format]')) {
  button.addEventListener('click', () => download(button.closest('figure'), button.dataset.format));
}

// In the app's frame a link to "#name" would load the app itself.
if (location.protocol === 'about:') {
  for (const link of document.querySelectorAll('a[href^="#"]')) {
    link.addEventListener('click', (event) => {
      event.preventDefault();
      document.getElementById(link.getAttribute('href').slice(1)).scrollIntoView();
    });
  }
}

document.documentElement.classList.add('scripted');
