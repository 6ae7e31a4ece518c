import { byId } from './dom.js';
import type { Outcome } from './messages.js';

const downloadRun = byId<HTMLAnchorElement>('download-run');
const downloadReport = byId<HTMLAnchorElement>('download-report');
let unsaved = false;
downloadRun.addEventListener('click', () => (unsaved = false));

export function hasUnsavedRun(): boolean {
  return unsaved;
}

function offerDownload(link: HTMLAnchorElement, name: string, contents: Blob): void {
  URL.revokeObjectURL(link.href);
  link.href = URL.createObjectURL(contents);
  link.download = name;
}

export function showResults({ name, summary, sound, report, archive }: Outcome): void {
  const verdict = byId('verdict');
  verdict.textContent = summary.join('\n');
  verdict.classList.toggle('warning', !sound);
  offerDownload(downloadRun, `${name}.zip`, archive);
  const page = new Blob([report], { type: 'text/html' });
  offerDownload(downloadReport, `${name}-report.html`, page);
  byId<HTMLIFrameElement>('report').srcdoc = report;
  // If the report could not be made, the summary says why and the run can still be saved.
  byId('report').hidden = downloadReport.hidden = report === '';
  unsaved = true;
  byId('results').hidden = false;
  byId('results-title').focus({ preventScroll: true });
  byId('results').scrollIntoView({ behavior: 'smooth' });
}
