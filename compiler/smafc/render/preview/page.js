// The controls, and keeping every view at the player's time.

const SEEK_STEP = 2;
const SCREEN_PIXELS = 480;
const byId = (id) => document.getElementById(id);
const player = new Player();
const roll = new Roll(byId("roll"));
const words = byId("words") && new Words(byId("words"));
const fullScreen = byId("full") && new FullScreen(byId("full"), draw);
const clockText = (seconds) => `${Math.floor(seconds / 60)}:${(Math.floor((seconds % 60) * 10) / 10).toFixed(1).padStart(4, "0")}`;

function draw() {
  const { time } = player;
  byId("play").textContent = player.playing ? "Pause" : "Play";
  byId("seek").value = time;
  byId("clock").value = `${clockText(time - song.start)} / ${clockText(song.end - song.start)}`;
  if (!fullScreen?.isOn) roll.draw(time, player.audible);
  words?.draw(time);
  if (song.screen) drawScreen(byId("screen"), Math.round(1000 * time));
}

function seek(time) {
  player.seek(time);
  draw();
}

function toggle(label, name, change) {
  const button = element("button", { ariaPressed: "false", ariaLabel: `${label} ${name}` }, label);
  button.onclick = () => {
    button.ariaPressed = String(change());
    draw();
  };
  return button;
}

const switches = song.parts.map((part, i) => {
  const flip = (set) => () => !set.delete(i) && set.add(i).has(i);
  const buttons = [toggle("Mute", part.name, flip(player.muted)), toggle("Solo", part.name, flip(player.soloed))];
  const name = element("span", { title: `channel ${part.channel}` }, `${i + 1} ${part.name}`);
  name.style.borderColor = partColor(i);
  byId("parts").append(element("li", {}, name, ...buttons));
  return buttons;
});

byId("play").onclick = () => {
  if (player.playing) player.pause();
  else player.play();
  draw();
};
byId("loop").onclick = () => {
  player.looping = !player.looping;
  byId("loop").ariaPressed = String(player.looping);
};
Object.assign(byId("seek"), { min: song.start, max: song.end, oninput: (event) => seek(Number(event.target.value)) });
byId("roll").onclick = (event) => seek(roll.timeAt(event.offsetX));

const KEYS = {
  Space: () => byId("play").click(),
  KeyL: () => byId("loop").click(),
  KeyF: () => byId("full")?.click(),
  Escape: () => fullScreen?.turn(false),
  Home: () => seek(song.start),
  ArrowLeft: () => seek(player.time - SEEK_STEP),
  ArrowRight: () => seek(player.time + SEEK_STEP),
};
switches.slice(0, 9).forEach((buttons, i) => {
  KEYS[`Digit${i + 1}`] = (event) => buttons[Number(event.shiftKey)].click();
});
let tabbed = false;
addEventListener("keydown", (event) => {
  // Space belongs to a button that the keyboard has moved to.
  const taken = event.code === "Space" && event.target.matches("button") && tabbed;
  tabbed ||= event.code === "Tab";
  if (!KEYS[event.code] || taken || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  KEYS[event.code](event);
});
addEventListener("pointerdown", () => {
  tabbed = false;
});
addEventListener("resize", draw);

if (song.screen) {
  const [width, height] = song.screen.size;
  Object.assign(byId("screen"), { width, height });
  byId("screen").style.setProperty("--width", `${width * Math.max(Math.floor(SCREEN_PIXELS / Math.max(width, height)), 1)}px`);
}

// A page that reloads on save keeps its place.
addEventListener("beforeunload", () => history.replaceState({ time: player.time }, ""));
seek(history.state?.time ?? song.start);

let wasPlaying = false;
requestAnimationFrame(function frame() {
  if (player.playing || wasPlaying) draw();
  wasPlaying = player.playing;
  requestAnimationFrame(frame);
});
