import { byId } from "./dom.ts";

/** A replay takes this long, unless the flight was shorter. */
const REPLAY_S = 40;

/** The slider and the play button. */
export class Timeline {
  timeS = 0;
  durationS = 0;
  private readonly slider = byId<HTMLInputElement>("time");
  private readonly playButton = byId("play");
  private nextFrame = 0;

  constructor(private readonly onChange: () => void) {
    this.slider.addEventListener("input", () => {
      // A slider keeps fewer digits than its end may have.
      const timeS = this.slider.valueAsNumber;
      this.seek(this.durationS - timeS < 1e-6 ? this.durationS : timeS);
    });
    this.playButton.addEventListener("click", () =>
      this.playButton.ariaPressed === "true" ? this.pause() : this.play(),
    );
  }

  get atEnd(): boolean {
    return this.timeS >= this.durationS;
  }

  /** A slider that is at the end stays there as a flight goes on. */
  extendTo(durationS: number): void {
    const following = this.atEnd;
    this.durationS = durationS;
    this.slider.max = String(durationS);
    this.moveTo(following ? durationS : this.timeS);
  }

  seek(timeS: number): void {
    this.pause();
    this.moveTo(timeS);
  }

  private moveTo(timeS: number): void {
    this.timeS = Math.min(timeS, this.durationS);
    this.slider.valueAsNumber = this.timeS;
    this.onChange();
  }

  private play(): void {
    const [startS, startMs] = [this.atEnd ? 0 : this.timeS, performance.now()];
    const speed = Math.max(1, this.durationS / REPLAY_S);
    const advance = () => {
      this.moveTo(startS + (speed * (performance.now() - startMs)) / 1000);
      if (this.atEnd) this.pause();
      else this.nextFrame = requestAnimationFrame(advance);
    };
    this.playButton.ariaPressed = "true";
    advance();
  }

  private pause(): void {
    cancelAnimationFrame(this.nextFrame);
    this.playButton.ariaPressed = "false";
  }
}
