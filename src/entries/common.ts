// What every subpath exports.

export { CodecError, type CodecErrorCode } from '../../bindings/error.js';
export { type ModuleName, useModule } from '../../bindings/module.js';
