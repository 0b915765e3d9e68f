// Fetched apart, since a canvas that takes each picture's size does without it.

import { anyRecipe } from '../../codegen/scaling.js';
import { drawPasses } from '../../plan/scaling.js';
import type { Repertoire } from './runner.js';

export const SCALING: Repertoire = { passes: drawPasses, recipeOf: anyRecipe };
