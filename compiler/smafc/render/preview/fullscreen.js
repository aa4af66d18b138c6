// Fills the window with the words or the phone's screen, and the whole display where that is allowed.

// The page's own layout does the work, since an iPhone gives the whole display only to videos.
class FullScreen {
  constructor(button, onChange) {
    Object.assign(this, { button, onChange, isOn: false });
    button.onclick = () => this.turn(!this.isOn);
    document.addEventListener("fullscreenchange", () => {
      if (!document.fullscreenElement) this.turn(false);
    });
  }

  turn(isOn) {
    this.isOn = isOn;
    document.body.classList.toggle("full", isOn);
    this.button.ariaPressed = String(isOn);
    // If the browser refuses, the window is filled all the same.
    if (isOn) document.documentElement.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
    this.onChange();
  }
}
