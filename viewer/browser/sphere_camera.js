// A parallel view of the sphere's centre, and the vector arithmetic that turns it.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const combine = (...terms) => [0, 1, 2].map((k) => terms.reduce((sum, [c, v]) => sum + c * v[k], 0));
const unit = (v) => combine([1 / Math.hypot(...v), v]);
const clamp = (x, low, high) => Math.min(high, Math.max(low, x));

function rotated(v, axis, angle) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return combine([cos, v], [sin, cross(axis, v)], [(1 - cos) * dot(axis, v), axis]);
}

class Camera {
  constructor({ home, halfView }) {
    Object.assign(this, { home, halfView, width: 1, height: 1 });
    this.set(home);
  }

  set({ eye, up, zoom }) {
    this.eye = unit(eye);
    this.right = unit(cross(up, this.eye));
    this.up = cross(this.eye, this.right);
    this.zoom = clamp(zoom, 0.5, 2000);
  }

  get pose() {
    return { eye: this.eye, up: this.up, zoom: this.zoom };
  }

  // The sphere's radius on the screen. `width` and `height` are those of one sphere's viewport.
  get radius() {
    return (this.zoom * Math.min(this.width, this.height)) / (2 * this.halfView);
  }

  // The surface follows the pointer, at any zoom.
  turn(dx, dy) {
    if (!dx && !dy) return;
    const axis = unit(combine([-dy, this.right], [-dx, this.up]));
    const angle = Math.hypot(dx, dy) / this.radius;
    this.set({ ...this.pose, eye: rotated(this.eye, axis, angle), up: rotated(this.up, axis, angle) });
  }

  magnify(factor) {
    this.set({ ...this.pose, zoom: this.zoom * factor });
  }

  // The poses on the way to looking straight at `target`, as a function of the share flown.
  flight(target, zoom) {
    const from = this.pose;
    const normal = cross(from.eye, target);
    const angle = Math.atan2(Math.hypot(...normal), dot(from.eye, target));
    const axis = Math.hypot(...normal) > 1e-12 ? unit(normal) : from.up;
    return (share) => {
      // Turn first and close in late, or the surface would rush past unseen.
      const turned = 1 - (1 - share) ** 3;
      return {
        eye: rotated(from.eye, axis, angle * turned),
        up: rotated(from.up, axis, angle * turned),
        zoom: from.zoom * (zoom / from.zoom) ** (share * share * (3 - 2 * share)),
      };
    };
  }

  // Pixels from the viewport's corner, and the height towards the viewer.
  project(point) {
    return [
      this.width / 2 + this.radius * dot(point, this.right),
      this.height / 2 - this.radius * dot(point, this.up),
      dot(point, this.eye),
    ];
  }

  // The place under a pixel on the near side (1) or the far side (-1); off the sphere, its rim.
  unproject(x, y, side = 1) {
    const [u, v] = [(x - this.width / 2) / this.radius, (this.height / 2 - y) / this.radius];
    const w = side * Math.sqrt(Math.max(0, 1 - u * u - v * v));
    return unit(combine([u, this.right], [v, this.up], [w, this.eye]));
  }

  // The clipping range is even about the centre, from which the shaders tell near side from far.
  aim(camera) {
    camera.setParallelProjection(true);
    camera.setFocalPoint(0, 0, 0);
    camera.setPosition(...combine([3, this.eye]));
    camera.setViewUp(...this.up);
    camera.setParallelScale(this.height / (2 * this.radius));
    camera.setClippingRange(1, 5);
  }
}
