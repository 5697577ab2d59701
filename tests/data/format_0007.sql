-- Three loops and the graphs of a beta function, in format 0007. Never regenerate this: later releases must open it.
PRAGMA application_id = 1447248724;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0007');
CREATE TABLE family (
    loops         INTEGER NOT NULL, -- present only once the family is complete at this order
    degrees       TEXT    NOT NULL, -- those allowed, as in '3,4', or 'any'
    one_pi        INTEGER NOT NULL, -- 1 if it leaves out the topologies with a bridge
    no_self_loops INTEGER NOT NULL, -- 1 if it leaves out those with a self-loop
    topologies    INTEGER NOT NULL,
    PRIMARY KEY (loops, degrees, one_pi, no_self_loops)
) WITHOUT ROWID;
CREATE TABLE graph_result (
    id          INTEGER NOT NULL PRIMARY KEY,
    calculation TEXT    NOT NULL, -- SHA-256 of the model, of what was asked, and of the program
    graph       TEXT    NOT NULL, -- its edges, each with its field
    result      BLOB    NOT NULL, -- JSON, compressed by zlib
    checksum    INTEGER NOT NULL  -- CRC-32 of the three columns above
);
INSERT INTO "graph_result" VALUES(1,'c46c0f11afc7d551b715e04d5874e1354653526fa41e4b0d70b9aca294021f6c','trace phi:0-0',X'789C8B8E8E8ED551D035D451888E86904AB94AB1203ADA04482919EA9B28C542F806603E9007026011A5828C4C25202B168AF34A73727414D049B0626295A23B26273117A80DEE26A0A011BAB37414E8E232DA28C5E65F8817A0FE3434C31AFEB100A07B7E4C',3607663757);
CREATE TABLE integral (
    id          INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT,
    "key"       TEXT    NOT NULL, -- JSON: the integral, numbered canonically, its largest scale 1
    topology    TEXT    NOT NULL, -- the name of its graph's topology
    laurent     TEXT    NOT NULL, -- JSON: power of eps -> value, error, exact
    correlation TEXT,             -- JSON: of those errors; NULL if they are independent
    method      TEXT    NOT NULL, -- exact, tropical, pysecdec or literature
    source      TEXT,             -- of a value from the literature
    version     TEXT    NOT NULL, -- of vacuum-catalogue
    date        TEXT    NOT NULL, -- UTC
    checksum    INTEGER NOT NULL  -- CRC-32 of the columns from key to date
);
INSERT INTO "integral" VALUES(1,'{"edges":[[0,0]],"masses_squared":["1"],"powers":["1"],"dim":"4","products":[]}','0|','{"-1": {"value": -1.0, "error": 0.0, "exact": "-1"}}',NULL,'exact',NULL,'0.1.0','2026-12-24T14:56:26Z',4227284677);
CREATE TABLE loop_order (
    loops      INTEGER NOT NULL PRIMARY KEY, -- present only once the order is complete
    topologies INTEGER NOT NULL
);
INSERT INTO "loop_order" VALUES(0,1);
INSERT INTO "loop_order" VALUES(1,1);
INSERT INTO "loop_order" VALUES(2,3);
INSERT INTO "loop_order" VALUES(3,15);
CREATE TABLE neighbours (
    name         TEXT    NOT NULL PRIMARY KEY, -- of a topology
    loops        INTEGER NOT NULL,
    contractions TEXT    NOT NULL, -- JSON: name -> the number of edges whose contraction gives it
    deletions    TEXT    NOT NULL, -- JSON: the same for deleting an edge that is no bridge
    checksum     INTEGER NOT NULL  -- CRC-32 of the columns above
);
CREATE TABLE polynomials (
    topology_id INTEGER NOT NULL PRIMARY KEY REFERENCES topology (id),
    monomials   BLOB    NOT NULL, -- Delta: a bit mask for each spanning tree, compressed
    cycles      BLOB    NOT NULL  -- Delta Q: the signed simple cycles, compressed
);
INSERT INTO "polynomials" VALUES(1,X'484B636080000000080001',X'484B030000000001');
INSERT INTO "polynomials" VALUES(2,X'484B636480000000100002',X'484B636440050000200002');
INSERT INTO "polynomials" VALUES(3,X'484B636680000000200004',X'484B636462C00B00007E0004');
INSERT INTO "polynomials" VALUES(4,X'484B636580000000300006',X'484B636461C00B0000BC0006');
INSERT INTO "polynomials" VALUES(5,X'484B63666264C0060000A40007',X'484B63666563626161201A000004750019');
INSERT INTO "polynomials" VALUES(6,X'484B636780000000400008',X'484B636462612005000001760008');
INSERT INTO "polynomials" VALUES(7,X'484BE3668000000060000C',X'484B6364E26020050000022E000C');
INSERT INTO "polynomials" VALUES(8,X'484B63676162C006000148000E',X'484B6364E3E26160E1E060201300000BC60032');
INSERT INTO "polynomials" VALUES(9,X'484BE3666240010000DE000E',X'484B6364E3606061201E0000039A0014');
INSERT INTO "polynomials" VALUES(10,X'484BE36662636261200C0003EC001A',X'484B63E4139360606111602013000014620056');
INSERT INTO "polynomials" VALUES(11,X'484B136580000000B00016',X'484B636411602005000003FC0016');
INSERT INTO "polynomials" VALUES(12,X'484BE3E56061C006000260001A',X'484B63E4119160E010106020130000170C0062');
INSERT INTO "polynomials" VALUES(13,X'484B136561400100019C001A',X'484B63E41160E060201E000006D40026');
INSERT INTO "polynomials" VALUES(14,X'484B536561400100029C002A',X'484B63E45160E060201E000009B40036');
INSERT INTO "polynomials" VALUES(15,X'484B336480000001900032',X'484B631450602005000009100032');
INSERT INTO "polynomials" VALUES(16,X'484B1365E161E160200C0007880032',X'484B6394D13160E0E0506020130000284400AA');
INSERT INTO "polynomials" VALUES(17,X'484B6367616264C0030001D5000F',X'484B636665E3E4E2616261E1E0E060A00100001C380050');
INSERT INTO "polynomials" VALUES(18,X'484BE36662646562646664201300000687001B',X'484B63E6E51315936062010201061A00002F040084');
INSERT INTO "polynomials" VALUES(19,X'484B1366626466E40411EC8C0C340000125D0033',X'484B639695D3D53360121151515160A00100007AB4015C');
INSERT INTO "polynomials" VALUES(20,X'484BE366626465626461626762646666656463A03300001AF80039',X'484BE3169553D335B66062E16161511260A039000088D40149');
CREATE TABLE reduction (
    id       INTEGER NOT NULL PRIMARY KEY,
    integral TEXT    NOT NULL, -- for each block: its sector, squared masses and powers
    shift    INTEGER NOT NULL, -- the integral is in d + shift dimensions, and the masters in d
    terms    TEXT    NOT NULL, -- JSON: master -> coefficient, a rational function of d
    checksum INTEGER NOT NULL  -- CRC-32 of the three columns above
);
CREATE TABLE sector (
    name       TEXT    NOT NULL PRIMARY KEY, -- its lines are the edges of this topology
    loops      INTEGER NOT NULL,
    lines      INTEGER NOT NULL, -- their number
    topologies TEXT    NOT NULL, -- JSON: the names of all that lie in it
    subsectors TEXT    NOT NULL, -- JSON: each product that contracting a line gives, as names
    symmetries INTEGER NOT NULL, -- the number of permutations of the lines that keep Delta
    generators TEXT    NOT NULL, -- JSON: of those; line i goes to entry i, from 0
    checksum   INTEGER NOT NULL  -- CRC-32 of the columns above
) WITHOUT ROWID;
CREATE TABLE sector_order (
    loops   INTEGER NOT NULL PRIMARY KEY, -- present only once its sectors are stored
    sectors INTEGER NOT NULL
);
CREATE TABLE topology (
    id              INTEGER NOT NULL PRIMARY KEY,
    name            TEXT    NOT NULL, -- the least Nickel index
    loops           INTEGER NOT NULL,
    vertex_count    INTEGER NOT NULL,
    edge_count      INTEGER NOT NULL,
    degrees         TEXT    NOT NULL, -- ascending, as in '3,3,4'
    edges           TEXT    NOT NULL, -- JSON: [[tail, head], ...]
    automorphisms   INTEGER NOT NULL, -- the order of the group
    symmetry_factor TEXT    NOT NULL, -- its reciprocal, as in '1/12'
    generators      TEXT    NOT NULL, -- cycle notation; e1 is the first edge, -e1 its reverse
    one_pi          INTEGER NOT NULL, -- 1 if it has no bridge
    self_loops      INTEGER NOT NULL, -- their number
    nonseparable    INTEGER NOT NULL, -- 1 if it has no self-loop and no cut vertex
    planar          INTEGER NOT NULL,
    spanning_trees  INTEGER NOT NULL, -- their number
    checksum        INTEGER NOT NULL  -- CRC-32 of the columns above and of the polynomials
);
INSERT INTO "topology" VALUES(1,'|',0,1,0,'0','[]',1,'1','',1,0,1,1,1,1393655511);
INSERT INTO "topology" VALUES(2,'0|',1,1,1,'2','[[0,0]]',2,'1/2','(e1 -e1)',1,1,0,1,1,1442564420);
INSERT INTO "topology" VALUES(3,'00|',2,1,2,'4','[[0,0],[0,0]]',8,'1/8','(e1 e2); (e1 -e1)',1,2,0,1,1,1857228382);
INSERT INTO "topology" VALUES(4,'01|1|',2,2,3,'3,3','[[0,0],[0,1],[1,1]]',8,'1/8','(0 1)(e1 e3)(e2 -e2); (e1 -e1); (e3 -e3)',0,2,0,1,1,280831825);
INSERT INTO "topology" VALUES(5,'111||',2,2,3,'3,3','[[0,1],[0,1],[0,1]]',12,'1/12','(0 1)(e1 -e1)(e2 -e2)(e3 -e3); (e1 e2); (e1 e2 e3)',1,0,1,1,3,2054205920);
INSERT INTO "topology" VALUES(6,'000|',3,1,3,'6','[[0,0],[0,0],[0,0]]',48,'1/48','(e1 e2); (e1 e2 e3); (e1 -e1)',1,3,0,1,1,3574718673);
INSERT INTO "topology" VALUES(7,'001|1|',3,2,4,'3,5','[[0,0],[0,0],[0,1],[1,1]]',16,'1/16','(e1 e2); (e1 -e1); (e4 -e4)',0,3,0,1,1,108837343);
INSERT INTO "topology" VALUES(8,'0111||',3,2,4,'3,5','[[0,0],[0,1],[0,1],[0,1]]',12,'1/12','(e1 -e1); (e2 e3); (e2 e3 e4)',1,1,0,1,3,2571975682);
INSERT INTO "topology" VALUES(9,'011|1|',3,2,4,'4,4','[[0,0],[0,1],[0,1],[1,1]]',16,'1/16','(0 1)(e1 e4)(e2 -e2)(e3 -e3); (e1 -e1); (e2 e3); (e4 -e4)',1,2,0,1,2,2119895782);
INSERT INTO "topology" VALUES(10,'012|22||',3,3,5,'3,3,4','[[0,0],[0,1],[0,2],[1,2],[1,2]]',8,'1/8','(1 2)(e2 e3)(e4 -e4)(e5 -e5); (e1 -e1); (e4 e5)',1,1,0,1,5,3389276877);
INSERT INTO "topology" VALUES(11,'01|12|2|',3,3,5,'3,3,4','[[0,0],[0,1],[1,1],[1,2],[2,2]]',16,'1/16','(0 2)(e1 e5)(e2 -e4); (e1 -e1); (e3 -e3); (e5 -e5)',0,3,0,1,1,2747527591);
INSERT INTO "topology" VALUES(12,'01|222||',3,3,5,'3,3,4','[[0,0],[0,1],[1,2],[1,2],[1,2]]',12,'1/12','(e1 -e1); (e3 e4); (e3 e4 e5)',0,1,0,1,3,3215915574);
INSERT INTO "topology" VALUES(13,'01|22|2|',3,3,5,'3,3,4','[[0,0],[0,1],[1,2],[1,2],[2,2]]',8,'1/8','(e1 -e1); (e3 e4); (e5 -e5)',0,2,0,1,2,1724143107);
INSERT INTO "topology" VALUES(14,'01|22|3|3|',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,2],[2,3],[3,3]]',16,'1/16','(0 3)(1 2)(e1 e6)(e2 -e5)(e3 -e3)(e4 -e4); (e1 -e1); (e3 e4); (e6 -e6)',0,2,0,1,2,4249477622);
INSERT INTO "topology" VALUES(15,'01|23|2|3|',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,3],[2,2],[3,3]]',48,'1/48','(2 3)(e3 e4)(e5 e6); (0 2)(e1 e5)(e2 -e3); (e1 -e1); (e5 -e5); (e6 -e6)',0,3,0,1,1,526466191);
INSERT INTO "topology" VALUES(16,'01|23|33||',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,3],[2,3],[2,3]]',8,'1/8','(2 3)(e3 e4)(e5 -e5)(e6 -e6); (e1 -e1); (e5 e6)',0,1,0,1,5,1325253424);
INSERT INTO "topology" VALUES(17,'1111||',3,2,4,'4,4','[[0,1],[0,1],[0,1],[0,1]]',48,'1/48','(0 1)(e1 -e1)(e2 -e2)(e3 -e3)(e4 -e4); (e1 e2); (e1 e2 e3 e4)',1,0,1,1,4,2170211934);
INSERT INTO "topology" VALUES(18,'112|22||',3,3,5,'3,3,4','[[0,1],[0,1],[0,2],[1,2],[1,2]]',8,'1/8','(0 2)(e1 -e4)(e2 -e5)(e3 -e3); (e1 e2); (e4 e5)',1,0,1,1,8,253827340);
INSERT INTO "topology" VALUES(19,'112|3|33||',3,4,6,'3,3,3,3','[[0,1],[0,1],[0,2],[1,3],[2,3],[2,3]]',16,'1/16','(0 1)(2 3)(e1 -e1)(e2 -e2)(e3 e4)(e5 -e5)(e6 -e6); (0 2)(1 3)(e1 e5)(e2 e6)(e3 -e3)(e4 -e4); (e1 e2); (e5 e6)',1,0,1,1,12,2409882727);
INSERT INTO "topology" VALUES(20,'123|23|3||',3,4,6,'3,3,3,3','[[0,1],[0,2],[0,3],[1,2],[1,3],[2,3]]',24,'1/24','(2 3)(e2 e3)(e4 e5)(e6 -e6); (1 2)(e1 e2)(e4 -e4)(e5 e6); (0 1)(e1 -e1)(e2 e4)(e3 e5)',1,0,1,1,16,4148553507);
CREATE UNIQUE INDEX topology_by_name ON topology (name);
CREATE INDEX topology_by_filters
    ON topology (loops, degrees, name, one_pi, self_loops, nonseparable, planar);
CREATE VIEW edge AS
SELECT topology.name                     AS topology,
       topology.loops                    AS loops,
       item.key + 1                      AS edge, -- edge 1 carries t1
       json_extract(item.value, '$[0]')  AS tail,
       json_extract(item.value, '$[1]')  AS head
FROM topology, json_each(topology.edges) AS item;
CREATE INDEX integral_by_key ON integral ("key");
CREATE INDEX integral_by_topology ON integral (topology);
CREATE UNIQUE INDEX reduction_by_integral ON reduction (integral, shift);
CREATE VIEW relation AS
    SELECT name AS source, loops, 'contraction' AS move, key AS target, value AS multiplicity
    FROM neighbours, json_each(contractions)
    UNION ALL
    SELECT name, loops, 'deletion', key, value FROM neighbours, json_each(deletions);
CREATE UNIQUE INDEX graph_result_by_calculation ON graph_result (calculation, graph);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('integral',1);
COMMIT;
