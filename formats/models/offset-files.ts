// Finds the file that holds a model's offset, where photogrammetry programs put it. A folder may hold other models
// too, so a file counts only if its name or its place ties it to this one.
import { basename, join, parse, relative, resolve } from "node:path";
import { decodeText } from "../../core/base/decode.ts";
import { namesIn, readBytes } from "../../core/base/disk.ts";
import { InputError } from "../../core/base/errors.ts";
import { distance } from "../../core/math/frames.ts";
import type { MapOffset, ReadModel } from "../../core/scene/model.ts";
import { parseModelMetadata, parseOdmOffset, parsePlainOffset, type StatedOffset } from "./offset-text.ts";

const LIMIT_BYTES = 20e6;
const ODM_FILES = ["odm_georeferencing_model_geo.txt", "coords.txt"];
/** Older versions also wrote an odm_textured_model without "_geo", in a frame of its own. */
const ODM_MODEL = /^odm_(textured_model_geo|georeferenced_model|(25d)?mesh)/;
const PLAIN_OFFSET = /^(?:(.*?)(?:_ply)?[ _.-])?offset\.(?:xyz|txt)$/;
const BLOCK = /^(block|tile)/;

interface ModelPath {
  folder: string;
  /** In lower case, as all names are compared. */
  stem: string;
  ending: string;
}

interface Candidate {
  path: string;
  parse(bytes: Buffer): StatedOffset | undefined;
  /** False where only lying beside the model ties the file to it. */
  isTied: boolean;
}

/** `head` is how the model's file begins. */
export function withOffsetFile(file: ReadModel, path: string, head: string): ReadModel {
  if (file.format === "IFC" || file.format === "CityJSON" || file.crs?.text) return file;
  const { dir, name, ext } = parse(resolve(path));
  const model = { folder: dir, stem: name.toLowerCase(), ending: ext.toLowerCase() };
  const isOdm =
    ODM_MODEL.test(model.stem) ||
    /^mtllib odm_textured_model_geo/m.test(head) ||
    file.writerUp === "z" ||
    basename(dir) === "odm_filterpoints";
  const found =
    firstOffset(model, [...namedFiles(model), ...odmFiles(model, isOdm), ...metadataFiles(model)]) ?? ownPrj(model);
  const isOdmGlb = file.format === "glTF" && model.stem === "odm_textured_model_geo";
  return { ...file, offset: file.offset ? withCrsOf(file.offset, found) : found, ...(isOdmGlb && { writerUp: "z" }) };
}

/** An offset inside the model is never applied twice: a file that repeats it adds only the CRS. */
function withCrsOf(own: MapOffset, found: MapOffset | undefined): MapOffset {
  if (!found?.crsText) return own;
  const agrees = distance(own.shift, found.shift) < 0.01 || found.source.toLowerCase().endsWith(".prj");
  return agrees ? { ...own, source: `${own.source} and ${found.source}`, crsText: found.crsText } : own;
}

function firstOffset(model: ModelPath, candidates: Candidate[]): MapOffset | undefined {
  for (const { path, parse, isTied } of candidates.sort((a, b) => Number(b.isTied) - Number(a.isTied))) {
    const source = relative(model.folder, path).replaceAll("\\", "/");
    const doubt = isTied || isOnlyModel(model) ? undefined : doubtAbout(model, source);
    try {
      const stated = parse(readBytes(path, LIMIT_BYTES));
      if (stated) return { source, ...stated, doubt };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Other programs write a coords.txt too.
      if (isTied || !/coords\.txt$/i.test(path))
        return { source, shift: [0, 0, 0], fault: error.message.replace(path, "it"), doubt };
    }
  }
  return undefined;
}

function doubtAbout({ stem }: ModelPath, source: string): string {
  const name = source.toLowerCase().endsWith(".xml") ? `${stem}.xml` : `${stem}_offset.txt`;
  return `${source} lies beside it, but may be another model's, so it is not used. If it is this one's, copy it to ${name}.`;
}

/** An OBJ is what these programs write first of all, so beside one a model of another format is not alone. */
function isOnlyModel({ folder, stem, ending }: ModelPath): boolean {
  const isRival = (name: string): boolean =>
    (name.endsWith(ending) || name.endsWith(".obj")) &&
    parse(name).name !== stem &&
    !name.startsWith(".") &&
    !PLAIN_OFFSET.test(name);
  return ending !== ".stl" && filesIn(folder, isRival).length === 0;
}

function filesIn(folder: string, isWanted: (lowerName: string) => boolean): string[] {
  return namesIn(folder)
    .filter((name) => isWanted(name.toLowerCase()))
    .sort()
    .map((name) => join(folder, name));
}

/** Pix4D names every file after its project, and PIX4Dmapper keeps the offset two folders from the mesh. */
function namedFiles(model: ModelPath): Candidate[] {
  const { folder, stem, ending } = model;
  const projectOf = (path: string): string => PLAIN_OFFSET.exec(basename(path).toLowerCase())?.[1] ?? "";
  const isOfProject = (path: string): boolean => projectOf(path) !== "" && beginsWith(stem, projectOf(path));
  const offsetsIn = (place: string) => filesIn(place, (name) => PLAIN_OFFSET.test(name) && name !== stem + ending);
  const params = /(^|[\\/])2_densification[\\/]/.test(folder)
    ? join(folder.replace(/2_densification(?!.*2_densification).*/, ""), "1_initial", "params")
    : undefined;
  const beside = offsetsIn(folder);
  const hasOwner = (path: string): boolean =>
    projectOf(path) !== "" &&
    filesIn(folder, (name) => /\.(obj|ply|glb|fbx)$/.test(name) && beginsWith(name, projectOf(path))).length > 0;
  const loose = beside.filter((path) => !hasOwner(path));
  const candidate = (path: string, isTied: boolean): Candidate => ({
    path,
    isTied,
    parse: (bytes) => ({
      crsText: projectCrs(model, [parse(path).dir, params], projectOf(path)),
      ...parsePlainOffset(bytes),
    }),
  });
  const tied = [
    ...beside.filter(isOfProject).sort((a, b) => projectOf(b).length - projectOf(a).length),
    ...(params ? offsetsIn(params) : []),
  ];
  const metadata = filesIn(folder, (name) =>
    [".xml", `${ending}.xml`, "_metadata.xml", ".metadata.xml"].some((end) => name === stem + end),
  );
  return [
    ...metadata.map((path) => ({ path, parse: parseModelMetadata, isTied: true })),
    ...tied.map((path) => candidate(path, true)),
    ...(loose.length === 1 ? [candidate(loose[0]!, false)] : []),
  ];
}

const beginsWith = (name: string, prefix: string): boolean =>
  name.startsWith(prefix) && !/^[\p{L}\d]/u.test(name.slice(prefix.length));

/** What the .prj files of the model or else of its project say, if they all say the same. */
function projectCrs({ stem }: ModelPath, folders: (string | undefined)[], project: string): string | undefined {
  for (const folder of folders.filter((each) => each !== undefined)) {
    const own = filesIn(folder, (name) => [`${stem}.prj`, `${project}.prj`, `${project}_wkt.prj`].includes(name));
    const isOfProject = (name: string): boolean =>
      project === "" ||
      beginsWith(name, project.replace(/[ _-]mesh$/, "")) ||
      beginsWith(stem, name.replace(/_wkt\.prj$/, ""));
    const wider = filesIn(folder, (name) => name.endsWith(".prj") && isOfProject(name));
    const texts = new Set((own.length > 0 ? own.slice(0, 1) : wider).map(textIn));
    if (texts.size === 1) return [...texts][0];
  }
  return undefined;
}

const textIn = (path: string): string => decodeText(readBytes(path, LIMIT_BYTES)).trim();

/** A .prj of the model's own name gives a CRS and no offset. */
function ownPrj({ folder, stem }: ModelPath): MapOffset | undefined {
  const [path] = filesIn(folder, (name) => name === `${stem}.prj`);
  if (!path) return undefined;
  const found = { source: basename(path), shift: [0, 0, 0] } satisfies MapOffset;
  try {
    return { ...found, crsText: textIn(path) };
  } catch (error) {
    return { ...found, fault: (error as Error).message };
  }
}

/** OpenDroneMap has a folder for each stage, and one more level for the bands of a multispectral camera. */
function odmFiles({ folder, stem }: ModelPath, isOdm: boolean): Candidate[] {
  const ownerIsBeside = filesIn(folder, (name) => /^odm_.*\.(obj|glb|ply)$/.test(name)).length > 0;
  if (!isOdm && (ownerIsBeside || stem.startsWith("odm_"))) return [];
  const stage = [folder, join(folder, "..")].find((each) => basename(each).startsWith("odm_"));
  const projects = isOdm ? [folder, ...(stage ? [join(stage, "..")] : [])] : [];
  return [folder, ...projects.map((project) => join(project, "odm_georeferencing"))]
    .flatMap((place) => ODM_FILES.flatMap((wanted) => filesIn(place, (name) => name === wanted)))
    .map((path) => ({ path, parse: parseOdmOffset, isTied: isOdm }));
}

/** DJI Terra writes terra_obj/metadata.xml and terra_obj/Block/Block.obj; others add a folder Data between them. */
function metadataFiles({ folder, stem }: ModelPath): Candidate[] {
  const [own, parent] = [basename(folder).toLowerCase(), basename(join(folder, "..")).toLowerCase()];
  const inBlockFolder = BLOCK.test(own) || beginsWith(stem, own) || parent.startsWith("terra_");
  const levels = [".", ...(inBlockFolder ? [".."] : []), ...(inBlockFolder && parent === "data" ? ["../.."] : [])];
  return levels.flatMap((up) =>
    filesIn(join(folder, up), (name) => name === "metadata.xml").map((path) => ({
      path,
      parse: parseModelMetadata,
      isTied: up !== "." || BLOCK.test(stem) || own.startsWith("terra_"),
    })),
  );
}
