import type { FrameLayout } from '../control/frame.js';
import { COMPRESSED, decodedPixels, type Pixels, uncompressedPixels } from './pixels.js';

/** Undefined for a damaged frame. The pixels are good until the next call. */
export type Decoder = (bytes: Uint8Array) => Pixels | undefined;

/** libjpeg-turbo supplies the standard Huffman tables, which many webcams leave out. */
async function jpegDecoder(): Promise<Decoder> {
  const { default: load } = await import('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs');
  const decoder = new (await load()).JPEGDecoder();
  return (bytes) => {
    decoder.getEncodedBuffer(bytes.length).set(bytes);
    try {
      decoder.decode();
    } catch {
      return undefined;
    }
    const { width, height } = decoder.getFrameInfo();
    return decodedPixels(decoder.getDecodedBuffer(), width, height);
  };
}

export async function decoderFor(layout: FrameLayout): Promise<Decoder> {
  if (COMPRESSED.includes(layout.pixelFormat)) return jpegDecoder();
  return (bytes) => uncompressedPixels(bytes, layout);
}
