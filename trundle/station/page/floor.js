// The floor as a bitmap, from the recording's runs of cells.

const [UNSEEN, , CLEANED, OCCUPIED] = [0, 1, 2, 3];
const [WALL, CHOSEN] = [[45, 51, 64], [255, 201, 60]];
const TINTS = [[112, 176, 232], [120, 200, 128], [228, 140, 180], [176, 144, 228], [96, 204, 190], [240, 156, 112]];
const [ROOM_SHARE, CLEANED_SHARE] = [0.2, 0.6];

function cellsOf({ shape: [rows, columns], runs }) {
  const cells = new Uint8Array(rows * columns);
  let start = 0;
  for (const run of runs) cells.fill(run % 256, start, (start += Math.floor(run / 256)));
  return cells;
}

const packed = ([red, green, blue]) => (255 << 24) | (blue << 16) | (green << 8) | red;
const thinned = (tint, share) => packed(tint.map((value) => 255 - (255 - value) * share));

/** For each row and column of the floor, the nearest one in the rooms' grid. */
function lookUp(floor, rooms) {
  return [0, 1].map((axis) =>
    Int32Array.from({ length: floor.shape[axis] }, (_, index) => {
      const metres = floor.grid[1 - axis] + (index + 0.5) * floor.grid[2];
      const cell = Math.floor((metres - rooms.grid[1 - axis]) / rooms.grid[2]);
      return Math.max(0, Math.min(cell, rooms.shape[axis] - 1));
    }),
  );
}

/** The room that a point lies in or is nearest to. */
export function roomAt(rooms, [x, y]) {
  if (!rooms) return null;
  const [row, column] = lookUp({ grid: [x, y, 0], shape: [1, 1] }, rooms).map(([cell]) => cell);
  return rooms.rooms[cellsOf(rooms)[row * rooms.shape[1] + column] - 1];
}

/** Its picture, whose first row has the lowest y, and the box in metres round its open floor. */
export function paintFloor(floor, rooms, showsCleaned, chosenLabels) {
  const [[rows, columns], [x, y, side], cells] = [floor.shape, floor.grid, cellsOf(floor)];
  const image = new ImageData(columns, rows);
  const pixels = new Int32Array(image.data.buffer);
  const [labels, [roomRows, roomColumns]] = rooms ? [cellsOf(rooms), lookUp(floor, rooms)] : [null, []];
  const bare = TINTS.map((tint) => thinned(tint, rooms ? ROOM_SHARE : 0));
  const cleaned = showsCleaned ? TINTS.map((tint) => thinned(tint, CLEANED_SHARE)) : bare;
  const [wall, chosen] = [packed(WALL), [thinned(CHOSEN, 0.45), thinned(CHOSEN, showsCleaned ? 0.8 : 0.45)]];
  let [left, bottom, right, top] = [columns, rows, -1, -1];
  for (let row = 0, index = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, index++) {
      const cell = cells[index];
      if (cell === UNSEEN) continue;
      const label = labels ? labels[roomRows[row] * rooms.shape[1] + roomColumns[column]] : 1;
      const tint = (label + TINTS.length - 1) % TINTS.length;
      if (cell === OCCUPIED) pixels[index] = wall;
      else if (chosenLabels.includes(label)) pixels[index] = chosen[Number(cell === CLEANED)];
      else pixels[index] = (cell === CLEANED ? cleaned : bare)[tint];
      if (column < left) left = column;
      if (column > right) right = column;
      if (row < bottom) bottom = row;
      top = row;
    }
  }
  const picture = new OffscreenCanvas(columns, rows);
  picture.getContext("2d").putImageData(image, 0, 0);
  const box = [x + left * side, y + bottom * side, x + right * side, y + top * side];
  return { picture, place: [x, y, columns * side, rows * side], box: top < 0 ? null : box };
}
