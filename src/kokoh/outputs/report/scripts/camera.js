// A parallel projection that turns about a point, with z up.

export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const LOOKS = {
  corner: [-1.02, 0.42],
  plan: [-Math.PI / 2, Math.PI / 2],
  front: [-Math.PI / 2, 0],
  side: [0, 0],
};

export class Camera {
  /** All that is drawn lies within `reach` of any target; `height` is half of what the picture spans, in m. */
  constructor(reach) {
    Object.assign(this, { reach, target: [0, 0, 0], height: reach, angles: LOOKS.corner });
  }

  /** Right, up, and towards the eye. */
  get axes() {
    const [[cos, sin], [level, rise]] = this.angles.map((angle) => [Math.cos(angle), Math.sin(angle)]);
    return [
      [-sin, cos, 0],
      [-cos * rise, -sin * rise, level],
      [cos * level, sin * level, rise],
    ];
  }

  turn(across, up) {
    this.angles = [this.angles[0] + across, Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.angles[1] + up))];
  }

  /** In halves of the picture's height, as are the places below. */
  pan(right, up) {
    const axes = this.axes;
    this.target = this.target.map((value, axis) => value + this.height * (right * axes[0][axis] + up * axes[1][axis]));
  }

  /** The place stays under the pointer. */
  zoom(factor, right = 0, up = 0) {
    const held = Math.max(0.1, Math.min(2 * this.reach, this.height * factor)) / this.height;
    this.pan(right * (1 - held), up * (1 - held));
    this.height *= held;
  }

  /** Boxes are a middle and half-sizes. */
  fit(boxes, aspect, leastHeight = 0.5) {
    if (!boxes.length) return;
    const axes = this.axes;
    const spans = axes.map((axis) => {
      const sizes = axis.map(Math.abs);
      let [low, high] = [Infinity, -Infinity];
      for (const [middle, half] of boxes) {
        low = Math.min(low, dot(axis, middle) - dot(sizes, half));
        high = Math.max(high, dot(axis, middle) + dot(sizes, half));
      }
      return [(low + high) / 2, (high - low) / 2];
    });
    this.target = [0, 1, 2].map((at) => axes.reduce((sum, axis, number) => sum + axis[at] * spans[number][0], 0));
    this.height = Math.max(leastHeight, 1.1 * spans[1][1], (1.1 * spans[0][1]) / aspect);
  }

  /** By columns, as WebGL takes it. */
  matrix(aspect) {
    const scales = [1 / (this.height * aspect), 1 / this.height, -0.5 / this.reach];
    const rows = this.axes.map((axis, row) => [...axis, -dot(axis, this.target)].map((value) => value * scales[row]));
    return [0, 1, 2, 3].flatMap((column) => [...rows.map((row) => row[column]), column === 3 ? 1 : 0]);
  }
}
