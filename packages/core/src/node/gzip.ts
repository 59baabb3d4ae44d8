import { constants, gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../errors.ts";
import { type Limits, limitError } from "../limits.ts";

/** Deflate packs about 1,000 to 1 at best, so this much unpacks to 16 MB at most. */
const SAMPLE_BYTES = 1 << 14;
const HEADER = Buffer.of(0x1f, 0x8b, 8);

/** The size that the whole would have if it all unpacked like its start. */
function projectedSize(bytes: Buffer): number {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  return (gunzipSync(sample, { finishFlush: constants.Z_SYNC_FLUSH }).length / sample.length) * bytes.length;
}

/** The sizes in the trailers before whatever looks like the header of a further member. */
function earlierMembers(bytes: Buffer): number {
  let size = 0;
  for (let at = bytes.indexOf(HEADER, 18); at >= 0; at = bytes.indexOf(HEADER, at + 1))
    if (bytes[at + 3] < 32 && (bytes[at + 8] & ~6) === 0) size += bytes.readUInt32LE(at - 4);
  return size;
}

/** Unpacks gzip data, and gives any other back as it is. */
export function unpack(bytes: Buffer, file: string, limits: Limits): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  // The trailer's size is only a hint (it wraps at 4 GB, and a cut file has none), but a right one saves a copy.
  const declared = bytes.length >= 18 ? bytes.readUInt32LE(bytes.length - 4) : 0;
  const chunkSize = Math.max(1 << 16, Math.min(declared + 1, 1 << 26));
  const most = Math.min(limits.unpackedBytes, 2 ** 32 - 1);
  try {
    if (declared + earlierMembers(bytes) <= most || projectedSize(bytes) <= most)
      return gunzipSync(bytes, { chunkSize, maxOutputLength: most });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE")
      throw new InputError(`the gzip data is cut off or damaged (${messageOf(error)})`, { file });
  }
  throw limitError(limits, "unpackedBytes", { file });
}
