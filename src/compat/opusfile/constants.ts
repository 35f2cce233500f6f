// The constants of opusfile.h.

export const OP_FALSE = -1;
export const OP_EOF = -2;
export const OP_HOLE = -3;
export const OP_EREAD = -128;
export const OP_EFAULT = -129;
export const OP_EIMPL = -130;
export const OP_EINVAL = -131;
export const OP_ENOTFORMAT = -132;
export const OP_EBADHEADER = -133;
export const OP_EVERSION = -134;
export const OP_ENOTAUDIO = -135;
export const OP_EBADPACKET = -136;
export const OP_EBADLINK = -137;
export const OP_ENOSEEK = -138;
export const OP_EBADTIMESTAMP = -139;

export const OPUS_CHANNEL_COUNT_MAX = 255;

export const OP_PIC_FORMAT_UNKNOWN = -1;
export const OP_PIC_FORMAT_URL = 0;
export const OP_PIC_FORMAT_JPEG = 1;
export const OP_PIC_FORMAT_PNG = 2;
export const OP_PIC_FORMAT_GIF = 3;

export const OP_SSL_SKIP_CERTIFICATE_CHECK_REQUEST = 6464;
export const OP_HTTP_PROXY_HOST_REQUEST = 6528;
export const OP_HTTP_PROXY_PORT_REQUEST = 6592;
export const OP_HTTP_PROXY_USER_REQUEST = 6656;
export const OP_HTTP_PROXY_PASS_REQUEST = 6720;
export const OP_GET_SERVER_INFO_REQUEST = 6784;

export const OP_DEC_FORMAT_SHORT = 7008;
export const OP_DEC_FORMAT_FLOAT = 7040;
export const OP_DEC_USE_DEFAULT = 6720;

export const OP_HEADER_GAIN = 0;
export const OP_ALBUM_GAIN = 3007;
export const OP_TRACK_GAIN = 3008;
export const OP_ABSOLUTE_GAIN = 3009;
