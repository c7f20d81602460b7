import "./header.js";
import "./panels.js";
import "./tree.js";
import "./node.js";
import "./editor.js";
import "./map.js";
import "./drive.js";
import "./job.js";
import "./board.js";
import "./transport.js";
import "./charts.js";
import { connect } from "./link.js";

connect();
