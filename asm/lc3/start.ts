import { prepareModels } from './models';
import { prepareNoise } from './noise';
import { preparePitchSearch } from './pitch-search';
import { prepareDctBasis } from './sns-codebook';

/** Computes the tables that all modes share. A module calls it once, as it starts. */
export function prepareStages(): void {
  prepareModels();
  prepareDctBasis();
  prepareNoise();
  preparePitchSearch();
}
