import assert from 'node:assert/strict';

/** Talks to a running `camprofile tune` as its page does. Used on the kernel rig too. */
export class Client {
  constructor(url) {
    this.url = url;
  }

  address(path, query = {}) {
    const url = new URL(this.url);
    url.pathname = path;
    for (const [key, value] of Object.entries(query)) url.searchParams.set(key, value);
    return url;
  }

  /** The present view, or with `after` the first that is newer than that one. */
  async view(after) {
    return (await fetch(this.address('view', after && { after: after.version }))).json();
  }

  /** Waits, as an open page does, for a view of which `holds` is true. */
  async until(holds) {
    let view = await this.view();
    while (!holds(view)) view = await this.view(view);
    return view;
  }

  /** Resolves to `{ view, problems }`. */
  async attempt(type, fields) {
    const body = JSON.stringify({ type, ...fields });
    const response = await fetch(this.address('action'), { method: 'POST', body });
    assert.equal(response.status, 200);
    return response.json();
  }

  /** Resolves to the view after an action that must go well. */
  async act(type, fields) {
    const { view, problems } = await this.attempt(type, fields);
    assert.deepEqual(problems, []);
    return view;
  }

  async idOf(name) {
    return controlIn(await this.view(), name).id;
  }

  /** Sets `{ name: value }`, in order. */
  async set(values) {
    let view;
    for (const [name, value] of Object.entries(values))
      view = await this.act('set', { control: await this.idOf(name), value: String(value) });
    return view;
  }

  /** `{ type, layout, bytes }`, or `{ reason }` when there is no picture. */
  async frame() {
    const response = await fetch(this.address('frame'));
    const layout = JSON.parse(response.headers.get('Frame-Layout'));
    if (!layout) return { reason: await response.text() };
    const type = response.headers.get('Content-Type');
    return { type, layout, bytes: Buffer.from(await response.arrayBuffer()) };
  }
}

export const controlIn = (view, name) => view.controls.find((control) => control.name === name);

export const valueIn = (view, name) => controlIn(view, name).value;

/** The lines that Save would add and remove. */
export const changedLines = ({ diff }) =>
  diff.flatMap(({ lines }) => lines).filter((line) => !line.startsWith(' '));
