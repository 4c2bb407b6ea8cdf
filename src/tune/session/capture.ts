import { ioctlFault } from '../../camera/camera-error.js';
import { type Camera, withSession } from '../../camera/camera.js';
import type { Format } from '../../control/format.js';
import type { Stream } from '../../control/frame.js';
import { previewFormat } from '../../frames/choose-format.js';
import { lacksBandwidth, whoStreams } from '../../frames/no-stream.js';

const inUse = (camera: Camera): string =>
  `Another program has the stream${whoStreams(camera)}. The picture comes back when it stops.`;

/**
 * Streams for as long as `use` runs, on a handle of its own, in a format as near to the profile's as
 * a page can show. Resolves to why there is no picture, if that is so.
 */
export async function capture(
  camera: Camera,
  profileFormat: Format | undefined,
  use: (stream: Stream) => Promise<void>,
): Promise<string | undefined> {
  try {
    return await withSession(camera, async (session) => {
      if (session.noFrames === 'described')
        return 'This is a described camera, not a real one: changes last in memory only.';
      if (session.noFrames === 'not-capture')
        return 'This is no capture node: watch its picture in the program that uses it.';
      if (session.noFrames === 'multi-planar')
        return 'This is a multi-planar node: watch its picture in the program that uses it.';
      if (await session.isStreaming()) return inUse(camera);
      const choices = (await session.formats()) ?? [];
      const format = previewFormat(choices, { ...(await session.format()), ...profileFormat });
      if (!format) {
        const offered = choices.map(({ pixelFormat }) => pixelFormat).join(', ') || 'none';
        return `The preview needs the format MJPG or YUYV, and this camera has ${offered}.`;
      }
      await session.stream(format, use);
      return undefined;
    });
  } catch (caught) {
    const fault = ioctlFault(caught);
    if (fault.kind === 'busy') return inUse(camera);
    if (fault.kind === 'gone') return 'The camera is unplugged.';
    if (lacksBandwidth(fault))
      return 'The USB bus has no bandwidth left: stop another camera, or use another port.';
    return `The stream failed: ${fault.message}.`;
  }
}
