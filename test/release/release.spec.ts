// Holds today's code to version 0.1.0. Each part ends with a sabotage that it has to notice.
// The parts share one process, and with it one browser and one copy of the release.
import './programs.part';
import './stored-data.part';
import './mixed-tabs.part';
