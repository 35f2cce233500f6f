// The IDs of the Matroska elements that are read or written (RFC 9559, section 5, and RFC 8794, section 11).

export const EBML = 0x1a45dfa3;
export const EBML_VERSION = 0x4286;
export const EBML_READ_VERSION = 0x42f7;
export const EBML_MAX_ID_LENGTH = 0x42f2;
export const EBML_MAX_SIZE_LENGTH = 0x42f3;
export const DOC_TYPE = 0x4282;
export const DOC_TYPE_VERSION = 0x4287;
export const DOC_TYPE_READ_VERSION = 0x4285;
export const VOID = 0xec;
export const CRC_32 = 0xbf;

export const SEGMENT = 0x18538067;

export const SEEK_HEAD = 0x114d9b74;
export const SEEK = 0x4dbb;
export const SEEK_ID = 0x53ab;
export const SEEK_POSITION = 0x53ac;

export const INFO = 0x1549a966;
export const TIMESTAMP_SCALE = 0x2ad7b1;
export const DURATION = 0x4489;
export const TITLE = 0x7ba9;
export const MUXING_APP = 0x4d80;
export const WRITING_APP = 0x5741;

export const TRACKS = 0x1654ae6b;
export const TRACK_ENTRY = 0xae;
export const TRACK_NUMBER = 0xd7;
export const TRACK_UID = 0x73c5;
export const TRACK_TYPE = 0x83;
export const FLAG_ENABLED = 0xb9;
export const FLAG_DEFAULT = 0x88;
export const FLAG_LACING = 0x9c;
export const NAME = 0x536e;
export const LANGUAGE = 0x22b59c;
export const LANGUAGE_BCP47 = 0x22b59d;
export const CODEC_ID = 0x86;
export const CODEC_PRIVATE = 0x63a2;
export const CODEC_DELAY = 0x56aa;
export const SEEK_PRE_ROLL = 0x56bb;
export const AUDIO = 0xe1;
export const SAMPLING_FREQUENCY = 0xb5;
export const OUTPUT_SAMPLING_FREQUENCY = 0x78b5;
export const CHANNELS = 0x9f;
export const BIT_DEPTH = 0x6264;
export const CONTENT_ENCODINGS = 0x6d80;
export const CONTENT_ENCODING = 0x6240;
export const CONTENT_ENCODING_SCOPE = 0x5032;
export const CONTENT_COMPRESSION = 0x5034;
export const CONTENT_COMP_ALGO = 0x4254;
export const CONTENT_COMP_SETTINGS = 0x4255;

export const CLUSTER = 0x1f43b675;
export const TIMESTAMP = 0xe7;
export const CLUSTER_POSITION = 0xa7;
export const PREV_SIZE = 0xab;
export const SIMPLE_BLOCK = 0xa3;
export const BLOCK_GROUP = 0xa0;
export const BLOCK = 0xa1;
export const DISCARD_PADDING = 0x75a2;

export const CUES = 0x1c53bb6b;
export const CUE_POINT = 0xbb;
export const CUE_TIME = 0xb3;
export const CUE_TRACK_POSITIONS = 0xb7;
export const CUE_TRACK = 0xf7;
export const CUE_CLUSTER_POSITION = 0xf1;

export const ATTACHMENTS = 0x1941a469;
export const ATTACHED_FILE = 0x61a7;
export const FILE_DESCRIPTION = 0x467e;
export const FILE_NAME = 0x466e;
export const FILE_MEDIA_TYPE = 0x4660;
export const FILE_DATA = 0x465c;
export const FILE_UID = 0x46ae;

export const CHAPTERS = 0x1043a770;
export const EDITION_ENTRY = 0x45b9;
export const EDITION_FLAG_DEFAULT = 0x45db;
export const CHAPTER_ATOM = 0xb6;
export const CHAPTER_UID = 0x73c4;
export const CHAPTER_TIME_START = 0x91;
export const CHAPTER_TIME_END = 0x92;
export const CHAPTER_FLAG_HIDDEN = 0x98;
export const CHAPTER_FLAG_ENABLED = 0x4598;
export const CHAPTER_DISPLAY = 0x80;
export const CHAP_STRING = 0x85;
export const CHAP_LANGUAGE = 0x437c;

export const TAGS = 0x1254c367;
export const TAG = 0x7373;
export const TARGETS = 0x63c0;
export const TARGET_TYPE_VALUE = 0x68ca;
export const TAG_TRACK_UID = 0x63c5;
export const TAG_EDITION_UID = 0x63c9;
export const TAG_CHAPTER_UID = 0x63c4;
export const TAG_ATTACHMENT_UID = 0x63c6;
export const SIMPLE_TAG = 0x67c8;
export const TAG_NAME = 0x45a3;
export const TAG_STRING = 0x4487;
