import { test } from "vitest";
import { checkSite } from "../site/check-site.js";

const seeds = Array.from({ length: 500 }, (_, index) => index + 1);

test.each(seeds)("made site %i has no home or leg under the ground, and is flown under its bridge", checkSite);
