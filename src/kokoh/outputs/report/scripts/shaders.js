// The two WebGL programs. Each looks up its element's colour and state, and its node's sway, in a texture.

export const TEXTURE_WIDTH = 1024;
// An element's state; one that shines is seen through others. It is stored with whether it is hatched, and its rank where faces coincide.
export const [HIDDEN, GHOST, SHOWN, SHINING] = [0, 1, 2, 3];
export const stateByte = (state, hatched, rank) => state + 4 * hatched + 8 * rank;

const SHADER_HEAD = `#version 300 es
precision highp float;
uniform bool picking;
uniform float pixel;
`;

const VERTEX_HEAD = `${SHADER_HEAD}
uniform mat4 camera;
uniform sampler2D looks, sways;
uniform float sway, lift;
flat out vec4 paint;
const vec4 NOWHERE = vec4(2, 2, 2, 1);
vec4 entry(sampler2D table, float row) {
  return texelFetch(table, ivec2(int(row) % ${TEXTURE_WIDTH}, int(row) / ${TEXTURE_WIDTH}), 0);
}
vec3 swayed(vec3 place, float node) { return place + sway * entry(sways, node).xyz; }
vec4 label(float element) {
  int number = int(element) + 1;
  return vec4(number & 255, (number >> 8) & 255, number >> 16, 255) / 255.0;
}
`;

export const FACE_SHADERS = [
  `${VERTEX_HEAD}
layout(location = 0) in vec4 place;
layout(location = 1) in float node;
uniform int leastState, mostState;
uniform vec4 tint;
uniform float opacity;
out vec3 seen;
flat out int hatched;
void main() {
  vec4 look = entry(looks, place.w);
  int code = int(look.a * 255.0 + 0.5), state = code & 3;
  seen = swayed(place.xyz, node);
  gl_Position = state < leastState || state > mostState ? NOWHERE : camera * vec4(seen, 1);
  gl_Position.z -= lift * float(code >> 3);
  hatched = tint.a > 0.9 ? 0 : code & 4;
  paint = picking ? label(place.w) : vec4(mix(look.rgb, tint.rgb, tint.a), opacity);
}`,
  `${SHADER_HEAD}
uniform bool lit;
in vec3 seen;
flat in vec4 paint;
flat in int hatched;
out vec4 colour;
void main() {
  colour = paint;
  if (picking || !lit) return;
  vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
  colour.rgb *= dot(normal * normal, vec3(0.78, 0.9, 1.0));
  if (hatched > 0 && mod((gl_FragCoord.x - gl_FragCoord.y) / pixel, 7.0) < 1.6) colour.rgb *= 0.82;
}`,
];

export const STROKE_SHADERS = [
  `${VERTEX_HEAD}
layout(location = 0) in vec4 start;
layout(location = 1) in vec4 stop;
layout(location = 2) in vec4 about; // which end, which side, pen, element
uniform vec2 size;
uniform vec3 pens[5];
const float WIDTHS[5] = float[](1.5, 1.3, 0.6, 6.0, 1.2);
out vec2 disc;
void main() {
  int pen = int(about.z);
  vec4 from = camera * vec4(swayed(start.xyz, start.w), 1), to = camera * vec4(swayed(stop.xyz, stop.w), 1);
  vec2 run = (to.xy - from.xy) * size, along = length(run) > 1e-3 ? normalize(run) : vec2(1, 0);
  vec2 corner = vec2(2.0 * about.x - 1.0, about.y);
  gl_Position = mix(from, to, about.x);
  gl_Position.xy += mat2(along, -along.y, along.x) * corner * pixel * (picking ? 7.0 : WIDTHS[pen]) / size;
  gl_Position.z -= lift * (pen == 3 ? 40.0 : pen == 2 ? 6.0 : 12.0);
  if (about.w >= 0.0 && (int(entry(looks, about.w).a * 255.0 + 0.5) & 3) < ${SHOWN}) gl_Position = NOWHERE;
  disc = pen == 3 ? corner : vec2(0);
  paint = picking ? label(about.w) : vec4(pens[pen], 1);
}`,
  `${SHADER_HEAD}
flat in vec4 paint;
in vec2 disc;
out vec4 colour;
void main() {
  if (length(disc) > 1.0) discard;
  colour = paint;
}`,
];
