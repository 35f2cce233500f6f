import { Encoder } from '../encoder.js';
import type { OpusEncoderSettings as Values } from './encoder-settings.js';
import type { Settings } from './settings.js';

/** The settings of an `OpusEncoder` as properties. `OpusEncoderSettings` describes them. */
export abstract class OpusEncoderProperties extends Encoder {
  /** @internal */
  protected abstract readonly settings: Settings<Values>;

  get application(): Values['application'] {
    return this.settings.values.application;
  }

  set application(value) {
    this.settings.set('application', value);
  }

  get complexity(): Values['complexity'] {
    return this.settings.values.complexity;
  }

  set complexity(value) {
    this.settings.set('complexity', value);
  }

  get vbr(): Values['vbr'] {
    return this.settings.values.vbr;
  }

  set vbr(value) {
    this.settings.set('vbr', value);
  }

  get vbrConstraint(): Values['vbrConstraint'] {
    return this.settings.values.vbrConstraint;
  }

  set vbrConstraint(value) {
    this.settings.set('vbrConstraint', value);
  }

  get fec(): Values['fec'] {
    return this.settings.values.fec;
  }

  set fec(value) {
    this.settings.set('fec', value);
  }

  get packetLossPercent(): Values['packetLossPercent'] {
    return this.settings.values.packetLossPercent;
  }

  set packetLossPercent(value) {
    this.settings.set('packetLossPercent', value);
  }

  get dtx(): Values['dtx'] {
    return this.settings.values.dtx;
  }

  set dtx(value) {
    this.settings.set('dtx', value);
  }

  get bandwidth(): Values['bandwidth'] {
    return this.settings.values.bandwidth;
  }

  set bandwidth(value) {
    this.settings.set('bandwidth', value);
  }

  get maxBandwidth(): Values['maxBandwidth'] {
    return this.settings.values.maxBandwidth;
  }

  set maxBandwidth(value) {
    this.settings.set('maxBandwidth', value);
  }

  get signal(): Values['signal'] {
    return this.settings.values.signal;
  }

  set signal(value) {
    this.settings.set('signal', value);
  }

  get forceChannels(): Values['forceChannels'] {
    return this.settings.values.forceChannels;
  }

  set forceChannels(value) {
    this.settings.set('forceChannels', value);
  }

  get lsbDepth(): Values['lsbDepth'] {
    return this.settings.values.lsbDepth;
  }

  set lsbDepth(value) {
    this.settings.set('lsbDepth', value);
  }

  get predictionDisabled(): Values['predictionDisabled'] {
    return this.settings.values.predictionDisabled;
  }

  set predictionDisabled(value) {
    this.settings.set('predictionDisabled', value);
  }

  get phaseInversionDisabled(): Values['phaseInversionDisabled'] {
    return this.settings.values.phaseInversionDisabled;
  }

  set phaseInversionDisabled(value) {
    this.settings.set('phaseInversionDisabled', value);
  }
}
