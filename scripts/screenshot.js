// Makes docs/tune.png. A described camera has no stream, so a drawn scene stands in for its frames.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createInterface } from 'node:readline';
import { launchChromium } from '../test/browser/chromium.js';
import { Client } from '../test/tune/client.js';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const SIZE = { width: 800, height: 450 };

const SWATCHES = '735244 c29682 627a9d 576c43 8580b1 67bdaa d67e2c 505ba6 c15a63 5e3c6c 9dbc40 e0a32e 383d96 469449 af363c e7c71f bb5695 0885a1 f3f3f2 c8c8c8 a0a0a0 7a7a79 555555 343434'; // prettier-ignore
const swatch = (colour, i) =>
  `<rect x="${440 + (i % 6) * 31}" y="${250 + Math.floor(i / 6) * 31}" width="26" height="26" rx="2" fill="#${colour}"/>`;
const leaf = (angle, i) =>
  `<path d="M0 0C-34-50-22-${110 + (i % 3) * 14} 0-${140 + (i % 3) * 22}C22-${110 + (i % 3) * 14} 34-50 0 0" transform="translate(712 318) rotate(${angle})" fill="${['#2f6b4f', '#3f8a5f', '#5aa571'][i % 3]}"/>`;
const fade = (id, from, to) =>
  `<linearGradient id="${id}" x2="0" y2="1"><stop stop-color="${from}"/><stop offset="1" stop-color="${to}"/></linearGradient>`;

const SCENE = `<body style="margin:0"><svg viewBox="0 0 800 450" style="display:block">
  ${fade('wall', '#4d6470', '#c9c0ae')}${fade('sky', '#5b94cf', '#f6d9ae')}${fade('desk', '#b07f52', '#3d2818')}
  <rect width="800" height="450" fill="url(#wall)"/>
  <rect x="60" y="44" width="300" height="230" fill="url(#sky)"/>
  <circle cx="282" cy="192" r="26" fill="#faefcf"/>
  <path d="M60 232l62-62 48 44 36-26 74 56 80-34v64H60" fill="#7d8fb0"/>
  <path d="M60 250q70-36 150-4t150-8v36H60" fill="#4c7466"/>
  <path d="M60 44h300v230H60zM210 44v230M60 130h300" fill="none" stroke="#ece6da" stroke-width="9"/>
  <rect x="460" y="66" width="120" height="120" fill="#ece6da" stroke="#3a3430" stroke-width="6"/>
  <circle cx="508" cy="116" r="26" fill="#d9774b"/><path d="M496 166l34-58 34 58" fill="#35566b"/>
  <rect y="346" width="800" height="104" fill="url(#desk)"/>
  ${[-34, 30, -16, 14, 0].map(leaf).join('')}
  <path d="M672 308h80l-12 76h-56" fill="#c4673f"/><rect x="667" y="300" width="90" height="18" rx="3" fill="#d67c52"/>
  <rect x="430" y="240" width="201" height="139" rx="7" fill="#1d1d1f"/>
  ${SWATCHES.split(' ').map(swatch).join('')}
  <rect x="84" y="364" width="160" height="24" rx="3" fill="#35566b"/>
  <rect x="98" y="343" width="138" height="21" rx="3" fill="#d9a441"/>
  <rect x="92" y="326" width="128" height="17" rx="3" fill="#a8433f"/>
  <circle cx="354" cy="356" r="16" fill="none" stroke="#dcd5c8" stroke-width="8"/>
  <path d="M290 326h62v52q0 14-14 14h-34q-14 0-14-14" fill="#ece6da"/>
</svg>`;

const folder = mkdtempSync(join(tmpdir(), 'camprofile-'));
cpSync(inProject('examples'), folder, { recursive: true });
const args = ['tune', 'desk.yaml', '--no-open', '--device', 'cameras/example-webcam.txt'];
const child = spawn(process.execPath, [inProject('dist/camprofile.cjs'), ...args], { cwd: folder });
const browser = await launchChromium();
try {
  const tune = new Client((await once(createInterface(child.stdout), 'line'))[0]);
  await tune.act('apply');
  await tune.set({ brightness: 152, gain: 40, white_balance_automatic: 1 });

  const easel = await browser.newPage({ viewport: SIZE });
  await easel.setContent(SCENE);
  // The browser goes by the bytes, and a JPEG's noise would triple the size of the result.
  const frame = { contentType: 'image/jpeg', body: await easel.screenshot() };

  const page = await browser.newPage({ viewport: { width: 1280, height: 836 } });
  await page.route(/\/frame\?/, (route) =>
    route.fulfill({ ...frame, headers: { 'Frame-Layout': JSON.stringify(SIZE) } }),
  );
  await page.goto(tune.url);
  await page.getByRole('img', { name: 'Histogram' }).waitFor();
  await page.screenshot({ path: inProject('docs/tune.png') });
} finally {
  await browser.close();
  child.kill();
  rmSync(folder, { recursive: true });
}
