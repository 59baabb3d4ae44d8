import { decode, InputError, listOf, type Source, textBytes, unknownName } from "@careset/core";
import { accepts, type PortType, type Reader } from "./plugin.ts";

const HEAD_BYTES = 1 << 16;

/** The named reader, else the one for the file's extension, else the one that recognizes the content. */
export function chooseReader(
  readers: readonly Reader[],
  type: PortType<unknown>,
  sources: readonly Source[],
  format?: string,
): Reader {
  const [source] = sources;
  const { file } = source;
  const names = readers.map(({ name }) => name);
  const own = format === undefined ? detect(readers, source) : readers.find(({ name }) => name === format);
  const standIn =
    own && !accepts(type, own.output) ? readers.find(({ standsInFor }) => standsInFor === own.name) : undefined;
  const reader = standIn && accepts(type, standIn.output) ? standIn : own;
  if (!reader && format !== undefined) throw new InputError(unknownName("format", format, names), { file });
  if (!reader) {
    if (/"stages"\s*:/.test(headOf(source)))
      throw new InputError(`this is a pipeline file and not a design; try 'pipeline run ${file}'`, { file });
    throw new InputError(`cannot tell the format from the name or the content; known formats: ${listOf(names, 20)}`, {
      file,
    });
  }
  if (!accepts(type, reader.output)) {
    throw new InputError(`a ${type.name} is needed here, but this file is in the ${reader.name} format`, { file });
  }
  if (sources.length > 1 && !reader.manyFiles) {
    throw new InputError(`the ${reader.name} format takes one file, not ${sources.length}`, { file });
  }
  return reader;
}

function headOf({ file, bytes }: Source): string {
  return decode(textBytes({ file, bytes: bytes.subarray(0, HEAD_BYTES) }));
}

function firstClaims(readers: readonly Reader[]): readonly Reader[] {
  return readers.every(({ givesWay }) => givesWay) ? readers : readers.filter(({ givesWay }) => !givesWay);
}

function detect(readers: readonly Reader[], source: Source): Reader | undefined {
  const name = source.file.toLowerCase().replace(/\.gz$/, "");
  const named = firstClaims(
    readers.filter(({ extensions }) => extensions.some((extension) => name.endsWith(extension))),
  );
  if (named.length === 1) return named[0];
  const head = headOf(source);
  const recognized = firstClaims((named.length > 0 ? named : readers).filter((reader) => reader.recognizes?.(head)));
  if (recognized.length > 1) {
    const both = recognized.map((reader) => reader.name).join(" or ");
    throw new InputError(`the content could be ${both}; give the file its usual extension`, { file: source.file });
  }
  return recognized[0];
}
