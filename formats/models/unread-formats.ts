// Formats that people have and that are not read, each with the way to one that is.

interface UnreadFormat {
  /** Completes "it is ...". */
  name: string;
  endings: string;
  signature?: RegExp;
  remedy: string;
}

const FROM_SURVEY = "Export the mesh as OBJ, or the cloud as LAZ, from the program that made it.";
const BY_BLENDER = "Open it in Blender, and export it as glTF (.glb).";
const BY_CLOUDCOMPARE = "Open it in CloudCompare, and save it as E57 or LAZ.";
const BY_FREECAD = "Open it in FreeCAD, and export it as OBJ or STL.";
const FROM_SCANNER = "Export it as E57 or LAZ from the scanner's program.";
const FROM_RASTER =
  'If it holds heights, make a cloud of it with "gdal_translate -of XYZ IN OUT.xyz". Else use the survey\'s cloud or mesh.';
const AS_IFC = "Export it as IFC from the program that made it.";

const row = (name: string, endings: string, remedy: string, signature?: RegExp): UnreadFormat => ({
  name,
  endings,
  remedy,
  signature,
});

const UNREAD: UnreadFormat[] = [
  row("a 3D Tiles tileset", "3tz", FROM_SURVEY, /^\s*\{.*"geometricError"\s*:/s),
  row(
    "a tile of 3D Tiles",
    "b3dm i3dm pnts cmpt",
    `${FROM_SURVEY} One tile holds only a part, often a coarse one.`,
    /^(b3dm|i3dm|pnts|cmpt)\p{Cc}/u,
  ),
  row("an OSGB tile", "osgb osgt osg", FROM_SURVEY),
  row("a streamed mesh (I3S, 3MX or S3M)", "slpk 3mx 3mxb 3sm s3mb s3c", FROM_SURVEY),
  row("a photogrammetry project", "psx psz p4d p4m rcproj rsproj", FROM_SURVEY),
  row("FBX", "fbx", BY_BLENDER, /^(Kaydara FBX|; FBX)/),
  row("USD", "usd usda usdc usdz", BY_BLENDER, /^(PXR-USDC|#usda)/),
  row("a Blender file", "blend", BY_BLENDER, /^BLENDER[-_\d]/),
  row("Alembic", "abc", BY_BLENDER),
  row(
    "a mesh of 3DS, OFF, VRML, X3D or U3D",
    "3ds off wrl vrml x3d u3d",
    "Open it in MeshLab, and export it as PLY.",
    /^#VRML/,
  ),
  row("a 3ds Max, Maya or Cinema 4D scene", "max ma mb c4d", "Export it as OBJ from that program."),
  row("3MF", "3mf", "Open it in a slicer or in FreeCAD, and export it as STL. Its unit is usually mm."),
  row("a bare Draco mesh", "drc", 'Convert it with "draco_decoder -i IN.drc -o OUT.ply".', /^DRACO\p{Cc}/u),
  row("a Revit file", "rvt rfa rte", "In Revit, choose File > Export > IFC."),
  row(
    "a Navisworks file",
    "nwd nwf nwc",
    "Export IFC from the programs that made its parts. Or export FBX from Navisworks, and convert that to glTF in Blender.",
  ),
  row("an Archicad project", "pln pla", AS_IFC),
  row("a MicroStation drawing (DGN)", "dgn", AS_IFC),
  row("ifcXML", "ifcxml", "Export it as a plain .ifc file.", /^\s*<.*<(\w+:)?(ifcXML|iso_10303_28)\b/s),
  row("IFC 5", "ifcx", "Export it as IFC4 or IFC4X3."),
  row("an AutoCAD drawing (DWG)", "dwg", "Export its solids as STL or IFC from the CAD program.", /^AC10\d\d\p{Cc}/u),
  row(
    "a DXF drawing",
    "dxf",
    `${BY_FREECAD} It must hold surfaces, not only lines.`,
    /^(\s*0\s+SECTION\s|AutoCAD Binary DXF)/,
  ),
  row("a SketchUp model", "skp", "In SketchUp, choose File > Export > 3D Model, and COLLADA (.dae) or glTF (.glb)."),
  row("a Rhino model", "3dm", "Export it as OBJ or glTF from Rhino.", /^3D Geometry File Format/),
  row("a STEP model", "step stp stpz", BY_FREECAD),
  row("an IGES, BREP or FreeCAD model", "iges igs brep fcstd", BY_FREECAD),
  row(
    "a CAD program's own file",
    "sldprt sldasm ipt iam catpart catproduct x_t x_b sat jt f3d",
    "Export it as STL or OBJ from that program.",
  ),
  row("a ReCap project or scan", "rcp rcs", "In ReCap, export it as E57."),
  row("a scanner's own file", "fls fws lsproj lgs lgsx ptg rxp rdbx zfs tzf pod", FROM_SCANNER),
  row("a PTX scan", "ptx", BY_CLOUDCOMPARE),
  row("a CloudCompare project", "sbf", BY_CLOUDCOMPARE, /^CCB\d/),
  row("Esri's zLAS", "zlas", "Convert it to LAS with EzLAS or ArcGIS."),
  row(
    "the index of a Potree or Entwine cloud",
    "",
    "Use the LAS or LAZ file that it was made from.",
    /^\s*\{.*"(octreeDir|firstChunkSize|hierarchyType)"\s*:/s,
  ),
  row("CityGML", "gml citygml", 'Convert it with "citygml-tools to-cityjson FILE".', /^\s*<.*<(\w+:)?CityModel\b/s),
  row("LandXML", "landxml", "Export its surface as IFC, or its points as CSV.", /^\s*<.*<LandXML\b/s),
  row("a TIFF or GeoTIFF raster", "tif tiff", FROM_RASTER, /^(II[*+]\p{Cc}|MM\p{Cc}[*+])/u),
  row("a raster of heights", "dem hgt", FROM_RASTER, /^\s*ncols\s+\d/i),
  row(
    "KML or KMZ",
    "kml kmz",
    'Give an outline in a scenario, and a mission to "onceover score". For a model inside a KMZ, unpack it and name the .dae.',
  ),
  row(
    "GeoJSON",
    "geojson",
    "It holds outlines, not a model: name it as an outline in a scenario.",
    /^\s*\{.*"type"\s*:\s*"(Feature|FeatureCollection|Polygon|MultiPolygon)"/s,
  ),
  row("a GIS layer", "shp gpkg", "Save its outlines as GeoJSON with QGIS, and name that as an outline in a scenario."),
  row(
    "a packed Gaussian splat",
    "splat spz ksplat sog",
    "Convert it to a plain .ply with SuperSplat or splat-transform.",
  ),
  row("a photo", "jpg jpeg png dng heic", "Make a model of the photos with a program such as OpenDroneMap."),
  row("an OBJ's list of materials", "mtl", "Name the .obj file beside it."),
];

const refusal = (format?: UnreadFormat): string | undefined =>
  format && `it is ${format.name}, which is not read as a model. ${format.remedy}`;

export const refusalByContent = (head: string): string | undefined =>
  refusal(UNREAD.find(({ signature }) => signature?.test(head)));

export const refusalByEnding = (ending: string): string | undefined =>
  ending === "" ? undefined : refusal(UNREAD.find(({ endings }) => endings.split(" ").includes(ending)));
