/** A driver's name for a control, as v4l2-ctl prints it. */
export function slug(label: string): string {
  return label
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '_')
    .replace(/^_|_$/g, '');
}

/** What all spellings of a name share: every tool punctuates in its own way. */
export function squash(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9\u00c0-\uffff]/g, '');
}

/** Text for a message: quoted, and cut short if a whole file was taken for one value. */
export function quote(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 57)}...` : text}"`;
}

/** `a, b or c` */
export function orList(choices: readonly string[], most = 16): string {
  const shown =
    choices.length > most ? [...choices.slice(0, most), `${choices.length - most} more`] : choices;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}`;
}
