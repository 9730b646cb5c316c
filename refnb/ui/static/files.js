// Files on their way to Python, and back.

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

// As zlib's. A browser offers its own digests only over https, which a classroom's server lacks.
function crc32(bytes) {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[index]) & 255];
  return ~crc >>> 0;
}

// A copy, so that it can be sent again after the user has changed the file or taken its drive away.
async function readFile(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return { bytes, check: { size: bytes.length, crc32: crc32(bytes) } };
}

function saveFile(name, buffers) {
  const href = URL.createObjectURL(new Blob(buffers, { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
