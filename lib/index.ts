export { deserializer, fifo, serializer, skidBuffer } from './streams.js';
