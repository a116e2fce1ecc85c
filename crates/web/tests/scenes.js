// Runs in the page: a small scene for each library, which gives how many pixels it has lit.
import * as PIXI from "pixi.js";
import createRegl from "regl";
import * as THREE from "three";

function picture() {
  const canvas = Object.assign(document.createElement("canvas"), { width: 16, height: 16 });
  Object.assign(canvas.getContext("2d"), { fillStyle: "orange" }).fillRect(0, 0, 16, 16);
  return canvas;
}

function lit(gl) {
  const pixels = new Uint8Array(4 * 64 * 64);
  gl.readPixels(0, 0, 64, 64, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return { lit: pixels.filter((own, at) => at % 4 === 0 && own > 20).length, error: gl.getError() };
}

globalThis.scenes = {
  three() {
    const renderer = new THREE.WebGLRenderer({ antialias: true });
    renderer.setSize(64, 64);
    renderer.shadowMap.enabled = true;
    const [scene, camera, light] = [new THREE.Scene(), new THREE.PerspectiveCamera(50, 1, 0.1, 20), new THREE.DirectionalLight(0xffffff, 3)];
    camera.position.z = 4;
    light.position.set(1, 1, 3);
    light.castShadow = true;
    scene.environment = new THREE.PMREMGenerator(renderer).fromScene(new THREE.Scene(), 0, 0.1, 10, { size: 16 }).texture;
    const box = new THREE.Mesh(new THREE.BoxGeometry(), new THREE.MeshStandardMaterial({ map: new THREE.CanvasTexture(picture()) }));
    box.castShadow = box.receiveShadow = true;
    const data = Object.assign(new THREE.DataTexture(new Float32Array(16).fill(1), 2, 2, THREE.RGBAFormat, THREE.FloatType), { needsUpdate: true });
    const many = new THREE.InstancedMesh(new THREE.SphereGeometry(0.2), new THREE.MeshBasicMaterial({ map: data }), 3);
    scene.add(light, box, many, new THREE.Points(new THREE.BoxGeometry(2, 2, 2)), new THREE.GridHelper());
    const target = new THREE.WebGLRenderTarget(32, 32, { samples: 4, type: THREE.HalfFloatType, depthTexture: new THREE.DepthTexture(32, 32) });
    for (const own of [target, null, target, null]) {
      renderer.setRenderTarget(own);
      renderer.render(scene, camera);
    }
    target.dispose();
    return lit(renderer.getContext());
  },

  async pixi(version) {
    const app = new PIXI.Application();
    await app.init({ width: 64, height: 64, preference: "webgl", preferWebGLVersion: version, autoStart: false });
    const sprite = Object.assign(new PIXI.Sprite(PIXI.Texture.from(picture())), { filters: [new PIXI.BlurFilter()] });
    const mask = new PIXI.Graphics().circle(32, 32, 20).fill("white");
    const shape = Object.assign(new PIXI.Graphics().rect(10, 10, 40, 40).fill("red"), { mask });
    app.stage.addChild(sprite, mask, shape, new PIXI.Text({ text: "GL", style: { fill: "white" } }));
    app.stage.addChild(new PIXI.Sprite(app.renderer.generateTexture(sprite)));
    app.render();
    app.render();
    return lit(app.renderer.gl);
  },

  regl() {
    const regl = createRegl({ canvas: Object.assign(document.createElement("canvas"), { width: 64, height: 64 }), extensions: ["angle_instanced_arrays", "oes_texture_float", "oes_vertex_array_object"] });
    const draw = regl({
      vert: "attribute vec2 place, shift; void main() { gl_Position = vec4(place + shift, 0, 1); }",
      frag: "precision mediump float; uniform sampler2D picture; void main() { gl_FragColor = texture2D(picture, vec2(0.5)); }",
      attributes: { place: [[-1, -1], [1, -1], [0, 1]], shift: { buffer: regl.buffer([[0, 0], [0.1, 0]]), divisor: 1 } },
      uniforms: { picture: regl.prop("picture") },
      elements: [[0, 1, 2]],
      instances: 2,
      depth: { enable: false },
    });
    const target = regl.framebuffer({ radius: 16, colorType: "float" });
    target.use(() => draw({ picture: regl.texture({ data: picture(), min: "mipmap" }) }));
    draw({ picture: target });
    return lit(regl._gl);
  },
};
