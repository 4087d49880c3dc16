// Draws the whole model with WebGL 2, in a few calls.
import { FACE_SHADERS, GHOST, SHINING, SHOWN, STROKE_SHADERS, TEXTURE_WIDTH } from "./shaders.js";

const RANK_STEP_M = 0.004;
const NO_TINT = [0, 0, 0, 0];
const GHOST_TINT = [0.42, 0.48, 0.55, 1];
const EDGE_TINT = [0.07, 0.12, 0.18, 0.55];
const SHELL_TINT = [0.85, 0.91, 0.96, 1];

export class Renderer {
  constructor(gl, solids, pens) {
    Object.assign(this, { gl, pens, skeleton: null });
    this.faceProgram = this.program(FACE_SHADERS);
    this.strokeProgram = this.program(STROKE_SHADERS);
    this.faces = this.batch(gl.TRIANGLES, solids.vertices, [4], solids.triangles);
    this.edges = this.batch(gl.LINES, solids.vertices, [4], solids.edges);
    for (const unit of [0, 1]) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
        gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    }
    this.setSways(new Int8Array(3));
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.depthFunc(gl.LEQUAL);
    gl.blendFuncSeparate(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE);
  }

  setSkeleton({ strokes, indices, faces }) {
    const { TRIANGLES } = this.gl;
    this.skeleton = {
      strokes: this.batch(TRIANGLES, strokes, [4, 4, 4], indices),
      shells: this.batch(TRIANGLES, faces, [4, 1]),
    };
  }

  /** Red, green, blue and the state of each element. */
  setLooks(looks) {
    this.fill(0, looks, 4, this.gl.RGBA8, this.gl.RGBA, this.gl.UNSIGNED_BYTE);
  }

  /** Three signed bytes for each node. */
  setSways(sways) {
    this.fill(1, sways, 3, this.gl.RGB8_SNORM, this.gl.RGB, this.gl.BYTE);
  }

  /** `view` has the camera, the layer, the sway in m, and the size of a CSS pixel. */
  draw(view, picking = false) {
    const { gl } = this;
    const size = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    const common = {
      camera: view.camera.matrix(size[0] / size[1]),
      lift: (0.5 * RANK_STEP_M) / view.camera.reach,
      ...{ size, picking, pixel: view.pixel, looks: 0, sways: 1, sway: 0 },
    };
    const faces = (batch, leastState, mostState, tint, opacity, more = {}) =>
      this.call(this.faceProgram, batch, {
        ...common,
        leastState,
        mostState,
        tint,
        opacity,
        lit: batch !== this.edges,
        ...more,
      });
    gl.viewport(0, 0, ...size);
    gl.clearColor(...(picking ? [0, 0, 0, 0] : [1, 1, 1, 1]));
    gl.depthMask(true);
    gl.disable(gl.BLEND);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.polygonOffset(1, 1);
    const solid = view.layer === "solids";
    if (solid) faces(this.faces, SHOWN, SHINING, NO_TINT, 1);
    else faces(this.skeleton.shells, SHOWN, SHINING, SHELL_TINT, 1, { sway: view.sway });
    gl.polygonOffset(0, 0);
    if (!solid) this.call(this.strokeProgram, this.skeleton.strokes, { ...common, sway: view.sway, pens: this.pens });
    if (!picking) {
      gl.depthMask(false);
      gl.enable(gl.BLEND);
      this.veil(faces, view, size[1] / view.pixel / view.camera.height / 2);
    }
    if (solid && view.shining) {
      gl.depthMask(true);
      gl.clear(gl.DEPTH_BUFFER_BIT);
      faces(this.faces, SHINING, SHINING, NO_TINT, 0.45);
    }
  }

  /** The outlines and the ghosts. */
  veil(faces, view, pixelsPerMetre) {
    const solid = view.layer === "solids";
    // Outlines fade as the view draws back, where they would blacken thin members.
    const nearness = Math.min(1, pixelsPerMetre / 20);
    if (solid) faces(this.edges, SHOWN, SHINING, EDGE_TINT, 0.42 * nearness);
    if (view.layer !== "modes") faces(this.faces, GHOST, solid ? GHOST : SHINING, GHOST_TINT, view.haze);
    faces(this.edges, GHOST, solid ? GHOST : SHINING, GHOST_TINT, 0.03 + 0.09 * nearness);
  }

  /** The element at a place on the canvas, in its own pixels from the lower left; -1 for none. */
  pick(view, x, y) {
    const { gl } = this;
    const target = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, target);
    const buffers = [
      [gl.RGBA8, gl.COLOR_ATTACHMENT0],
      [gl.DEPTH_COMPONENT24, gl.DEPTH_ATTACHMENT],
    ].map(([format, place]) => {
      const buffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, buffer);
      gl.renderbufferStorage(gl.RENDERBUFFER, format, gl.drawingBufferWidth, gl.drawingBufferHeight);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, place, gl.RENDERBUFFER, buffer);
      return buffer;
    });
    const found = new Uint8Array(4);
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(x, y, 1, 1);
    this.draw(view, true);
    gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, found);
    gl.disable(gl.SCISSOR_TEST);
    gl.deleteFramebuffer(target);
    buffers.forEach((buffer) => gl.deleteRenderbuffer(buffer));
    return found[0] + (found[1] << 8) + (found[2] << 16) - 1;
  }

  program(sources) {
    const { gl } = this;
    const program = gl.createProgram();
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((type, number) => {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, sources[number]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
    const uniforms = Array.from({ length: gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS) }, (_, number) => {
      const { name, type } = gl.getActiveUniform(program, number);
      return { name: name.replace("[0]", ""), type, place: gl.getUniformLocation(program, name) };
    });
    return { program, uniforms };
  }

  batch(primitive, vertices, widths, indices = null) {
    const { gl } = this;
    const array = gl.createVertexArray();
    const stride = widths.reduce((sum, width) => sum + width);
    gl.bindVertexArray(array);
    for (const [target, content] of [
      [gl.ARRAY_BUFFER, vertices],
      [gl.ELEMENT_ARRAY_BUFFER, indices],
    ]) {
      if (!content) continue;
      gl.bindBuffer(target, gl.createBuffer());
      gl.bufferData(target, content, gl.STATIC_DRAW);
    }
    let offset = 0;
    widths.forEach((width, attribute) => {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, width, gl.FLOAT, false, 4 * stride, 4 * offset);
      offset += width;
    });
    return { array, primitive, indexed: Boolean(indices), count: indices ? indices.length : vertices.length / stride };
  }

  fill(unit, values, channels, storage, format, type) {
    const { gl } = this;
    const rows = Math.max(1, Math.ceil(values.length / channels / TEXTURE_WIDTH));
    const padded = new values.constructor(rows * TEXTURE_WIDTH * channels);
    padded.set(values);
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.texImage2D(gl.TEXTURE_2D, 0, storage, TEXTURE_WIDTH, rows, 0, format, type, padded);
  }

  call({ program, uniforms }, batch, values) {
    const { gl } = this;
    if (!batch.count) return;
    const setters = {
      [gl.FLOAT]: "uniform1f",
      [gl.FLOAT_VEC2]: "uniform2fv",
      [gl.FLOAT_VEC3]: "uniform3fv",
      [gl.FLOAT_VEC4]: "uniform4fv",
    };
    gl.useProgram(program);
    for (const { name, type, place } of uniforms) {
      if (type === gl.FLOAT_MAT4) gl.uniformMatrix4fv(place, false, values[name]);
      else gl[setters[type] ?? "uniform1i"](place, values[name]);
    }
    gl.bindVertexArray(batch.array);
    if (batch.indexed) gl.drawElements(batch.primitive, batch.count, gl.UNSIGNED_INT, 0);
    else gl.drawArrays(batch.primitive, 0, batch.count);
  }
}
