// The shaders. They light a surface as the rendered pictures do, and work in display colours throughout.
import { DoubleSide, ShaderMaterial, type Texture, type Vector3, Vector4 } from "three";

const SURFACE_VERTEX = `
  attribute vec4 paint;
  attribute vec2 rim;
  varying vec3 vColour, vPosition, vNormal;
  varying vec2 vRim;
  void main() {
    vec4 seen = modelViewMatrix * vec4(position, 1.0);
    vec3 facing = normalize(normalMatrix * normal);
    float square = dot(facing, normalize(-seen.xyz));
    // The light swings below the eye as the eye looks up, or undersides would be too dark to read.
    vec3 light = normalize(vec3(-0.37, clamp(0.3 + 2.5 * viewMatrix[2][2], -0.6, 0.73), 0.58));
    float keyed = 0.5 + 0.5 * sign(square) * dot(facing, light);
    vec3 lit = mix(vec3(0.05, 0.08, 0.13), paint.rgb, min(1.0, 0.38 + 0.52 * keyed * keyed + 0.26 * abs(square)));
    vColour = mix(vec3(0.933, 0.949, 0.965), lit, paint.a);
    vPosition = position;
    vNormal = normal;
    vRim = rim;
    gl_Position = projectionMatrix * seen;
  }`;

const GRID = `
  vec3 gridLines(vec3 at, float spacing) {
    vec3 pixel = fwidth(at) / spacing + 1e-6;
    return clamp(1.0 - abs(fract(at / spacing + 0.5) - 0.5) / pixel, 0.0, 1.0) * clamp(1.0 - 5.0 * pixel, 0.0, 1.0);
  }`;

const SURFACE_FRAGMENT = `
  uniform vec3 keptMin, keptMax;
  varying vec3 vColour, vPosition, vNormal;
  varying vec2 vRim;
  ${GRID}
  void main() {
    vec3 colour = vColour;
    #ifdef PHOTO
      vec3 lines = gridLines(vPosition, 0.5) * step(abs(vNormal), vec3(0.75));
      colour *= 1.0 - 0.22 * max(lines.x, max(lines.y, lines.z));
    #else
      if (any(lessThan(vPosition, keptMin)) || any(greaterThan(vPosition, keptMax))) discard;
    #endif
    if (dot(vRim, vRim) > 1.0) discard;
    gl_FragColor = vec4(colour, 1.0);
  }`;

/** What lies outside the box between the two corners is cut away. */
export function coverageMaterial(keptMin: Vector3, keptMax: Vector3): ShaderMaterial {
  const uniforms = { keptMin: { value: keptMin }, keptMax: { value: keptMax } };
  return new ShaderMaterial({
    vertexShader: SURFACE_VERTEX,
    fragmentShader: SURFACE_FRAGMENT,
    side: DoubleSide,
    uniforms,
  });
}

export function photoMaterial(): ShaderMaterial {
  const defines = { PHOTO: 1 };
  return new ShaderMaterial({
    vertexShader: SURFACE_VERTEX,
    fragmentShader: SURFACE_FRAGMENT,
    side: DoubleSide,
    defines,
  });
}

/** Writes the normal, turned toward the eye, and the depth. A scan's discs have normals too noisy to draw, so theirs are 0. */
export function shapeMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    side: DoubleSide,
    vertexShader: `
      attribute vec2 rim;
      varying vec3 vSeen, vNormal;
      varying vec2 vRim;
      void main() {
        vSeen = (modelViewMatrix * vec4(position, 1.0)).xyz;
        vNormal = dot(rim, rim) > 0.0 ? vec3(0.0) : normalMatrix * normal;
        vRim = rim;
        gl_Position = projectionMatrix * vec4(vSeen, 1.0);
      }`,
    fragmentShader: `
      varying vec3 vSeen, vNormal;
      varying vec2 vRim;
      void main() {
        if (dot(vRim, vRim) > 1.0) discard;
        gl_FragColor = vec4(-sign(dot(vNormal, vSeen)) * vNormal, -vSeen.z);
      }`,
  });
}

interface GroundLook {
  colour: Vector3;
  gridM: number;
  /** Opaque where the structure stands over the ground, within a square: its centre's x and y, and its side. */
  shadow?: { texture: Texture; x: number; y: number; sideM: number };
}

export function groundMaterial({ colour, gridM, shadow }: GroundLook): ShaderMaterial {
  return new ShaderMaterial({
    uniforms: {
      colour: { value: colour },
      gridM: { value: gridM },
      shadow: { value: shadow?.texture },
      square: { value: new Vector4(shadow?.x, shadow?.y, shadow?.sideM ?? 1, shadow ? 1 : 0) },
    },
    // A floor that lies in the ground wins over it.
    polygonOffset: true,
    polygonOffsetFactor: 2,
    polygonOffsetUnits: 8,
    vertexShader: `
      varying vec3 vPosition;
      void main() {
        vPosition = (modelMatrix * vec4(position, 1.0)).xyz;
        gl_Position = projectionMatrix * viewMatrix * vec4(vPosition, 1.0);
      }`,
    fragmentShader: `
      uniform vec3 colour;
      uniform float gridM;
      uniform sampler2D shadow;
      uniform vec4 square;
      varying vec3 vPosition;
      ${GRID}
      void main() {
        vec2 place = (vPosition.xy - square.xy) / square.z;
        vec3 lines = gridLines(vPosition, gridM) * mix(2.5, 1.0 - smoothstep(0.3, 0.9, length(place)), square.w);
        float shaded = square.w * texture2D(shadow, place + 0.5).a * (1.0 - smoothstep(0.4, 0.5, length(place)));
        gl_FragColor = vec4(colour * (1.0 - vec3(0.075, 0.065, 0.05) * (max(lines.x, lines.y) + 1.7 * shaded)), 1.0);
      }`,
  });
}
