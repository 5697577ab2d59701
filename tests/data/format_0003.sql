-- Three loops and a family at four, in format 0003. Never regenerate this: later releases must open it.
PRAGMA application_id = 1447248724;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO alembic_version VALUES('0003');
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
INSERT INTO topology VALUES(1,'|',0,1,0,'0','[]',1,'1','',1,0,1,1,1,1393655511);
INSERT INTO topology VALUES(2,'0|',1,1,1,'2','[[0,0]]',2,'1/2','(e1 -e1)',1,1,0,1,1,1442564420);
INSERT INTO topology VALUES(3,'00|',2,1,2,'4','[[0,0],[0,0]]',8,'1/8','(e1 e2); (e1 -e1)',1,2,0,1,1,1857228382);
INSERT INTO topology VALUES(4,'01|1|',2,2,3,'3,3','[[0,0],[0,1],[1,1]]',8,'1/8','(0 1)(e1 e3)(e2 -e2); (e1 -e1); (e3 -e3)',0,2,0,1,1,280831825);
INSERT INTO topology VALUES(5,'111||',2,2,3,'3,3','[[0,1],[0,1],[0,1]]',12,'1/12','(0 1)(e1 -e1)(e2 -e2)(e3 -e3); (e1 e2); (e1 e2 e3)',1,0,1,1,3,2054205920);
INSERT INTO topology VALUES(6,'000|',3,1,3,'6','[[0,0],[0,0],[0,0]]',48,'1/48','(e1 e2); (e1 e2 e3); (e1 -e1)',1,3,0,1,1,3574718673);
INSERT INTO topology VALUES(7,'001|1|',3,2,4,'3,5','[[0,0],[0,0],[0,1],[1,1]]',16,'1/16','(e1 e2); (e1 -e1); (e4 -e4)',0,3,0,1,1,108837343);
INSERT INTO topology VALUES(8,'0111||',3,2,4,'3,5','[[0,0],[0,1],[0,1],[0,1]]',12,'1/12','(e1 -e1); (e2 e3); (e2 e3 e4)',1,1,0,1,3,2571975682);
INSERT INTO topology VALUES(9,'011|1|',3,2,4,'4,4','[[0,0],[0,1],[0,1],[1,1]]',16,'1/16','(0 1)(e1 e4)(e2 -e2)(e3 -e3); (e1 -e1); (e2 e3); (e4 -e4)',1,2,0,1,2,2119895782);
INSERT INTO topology VALUES(10,'012|22||',3,3,5,'3,3,4','[[0,0],[0,1],[0,2],[1,2],[1,2]]',8,'1/8','(1 2)(e2 e3)(e4 -e4)(e5 -e5); (e1 -e1); (e4 e5)',1,1,0,1,5,3389276877);
INSERT INTO topology VALUES(11,'01|12|2|',3,3,5,'3,3,4','[[0,0],[0,1],[1,1],[1,2],[2,2]]',16,'1/16','(0 2)(e1 e5)(e2 -e4); (e1 -e1); (e3 -e3); (e5 -e5)',0,3,0,1,1,2747527591);
INSERT INTO topology VALUES(12,'01|222||',3,3,5,'3,3,4','[[0,0],[0,1],[1,2],[1,2],[1,2]]',12,'1/12','(e1 -e1); (e3 e4); (e3 e4 e5)',0,1,0,1,3,3215915574);
INSERT INTO topology VALUES(13,'01|22|2|',3,3,5,'3,3,4','[[0,0],[0,1],[1,2],[1,2],[2,2]]',8,'1/8','(e1 -e1); (e3 e4); (e5 -e5)',0,2,0,1,2,1724143107);
INSERT INTO topology VALUES(14,'01|22|3|3|',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,2],[2,3],[3,3]]',16,'1/16','(0 3)(1 2)(e1 e6)(e2 -e5)(e3 -e3)(e4 -e4); (e1 -e1); (e3 e4); (e6 -e6)',0,2,0,1,2,4249477622);
INSERT INTO topology VALUES(15,'01|23|2|3|',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,3],[2,2],[3,3]]',48,'1/48','(2 3)(e3 e4)(e5 e6); (0 2)(e1 e5)(e2 -e3); (e1 -e1); (e5 -e5); (e6 -e6)',0,3,0,1,1,526466191);
INSERT INTO topology VALUES(16,'01|23|33||',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,3],[2,3],[2,3]]',8,'1/8','(2 3)(e3 e4)(e5 -e5)(e6 -e6); (e1 -e1); (e5 e6)',0,1,0,1,5,1325253424);
INSERT INTO topology VALUES(17,'1111||',3,2,4,'4,4','[[0,1],[0,1],[0,1],[0,1]]',48,'1/48','(0 1)(e1 -e1)(e2 -e2)(e3 -e3)(e4 -e4); (e1 e2); (e1 e2 e3 e4)',1,0,1,1,4,2170211934);
INSERT INTO topology VALUES(18,'112|22||',3,3,5,'3,3,4','[[0,1],[0,1],[0,2],[1,2],[1,2]]',8,'1/8','(0 2)(e1 -e4)(e2 -e5)(e3 -e3); (e1 e2); (e4 e5)',1,0,1,1,8,253827340);
INSERT INTO topology VALUES(19,'112|3|33||',3,4,6,'3,3,3,3','[[0,1],[0,1],[0,2],[1,3],[2,3],[2,3]]',16,'1/16','(0 1)(2 3)(e1 -e1)(e2 -e2)(e3 e4)(e5 -e5)(e6 -e6); (0 2)(1 3)(e1 e5)(e2 e6)(e3 -e3)(e4 -e4); (e1 e2); (e5 e6)',1,0,1,1,12,2409882727);
INSERT INTO topology VALUES(20,'123|23|3||',3,4,6,'3,3,3,3','[[0,1],[0,2],[0,3],[1,2],[1,3],[2,3]]',24,'1/24','(2 3)(e2 e3)(e4 e5)(e6 -e6); (1 2)(e1 e2)(e4 -e4)(e5 e6); (0 1)(e1 -e1)(e2 e4)(e3 e5)',1,0,1,1,16,4148553507);
INSERT INTO topology VALUES(21,'112|3|34|5|55||',4,6,9,'3,3,3,3,3,3','[[0,1],[0,1],[0,2],[1,3],[2,3],[2,4],[3,5],[4,5],[4,5]]',16,'1/16','(0 1)(2 3)(4 5)(e1 -e1)(e2 -e2)(e3 e4)(e5 -e5)(e6 e7)(e8 -e8)(e9 -e9); (0 4)(1 5)(e1 e8)(e2 e9)(e3 -e6)(e4 -e7); (e1 e2); (e8 e9)',1,0,1,1,45,1629961197);
INSERT INTO topology VALUES(22,'112|3|44|55|5||',4,6,9,'3,3,3,3,3,3','[[0,1],[0,1],[0,2],[1,3],[2,4],[2,4],[3,5],[3,5],[4,5]]',48,'1/48','(0 1)(2 3)(4 5)(e1 -e1)(e2 -e2)(e3 e4)(e5 e7)(e6 e8)(e9 -e9); (0 2)(1 4)(3 5)(e1 e5)(e2 e6)(e3 -e3)(e4 e9)(e7 -e7)(e8 -e8); (e1 e2); (e5 e6); (e7 e8)',1,0,1,1,36,20816512);
INSERT INTO topology VALUES(23,'112|3|45|45|5||',4,6,9,'3,3,3,3,3,3','[[0,1],[0,1],[0,2],[1,3],[2,4],[2,5],[3,4],[3,5],[4,5]]',8,'1/8','(4 5)(e5 e6)(e7 e8)(e9 -e9); (0 1)(2 3)(e1 -e1)(e2 -e2)(e3 e4)(e5 e7)(e6 e8); (e1 e2)',1,0,1,1,56,3406119018);
INSERT INTO topology VALUES(24,'123|24|5|45|5||',4,6,9,'3,3,3,3,3,3','[[0,1],[0,2],[0,3],[1,2],[1,4],[2,5],[3,4],[3,5],[4,5]]',12,'1/12','(1 2)(4 5)(e1 e2)(e4 -e4)(e5 e6)(e7 e8)(e9 -e9); (0 1)(3 4)(e1 -e1)(e2 e4)(e3 e5)(e7 -e7)(e8 e9); (0 3)(1 4)(2 5)(e1 e7)(e2 e8)(e3 -e3)(e4 e9)(e5 -e5)(e6 -e6)',1,0,1,1,75,4057552642);
INSERT INTO topology VALUES(25,'123|45|45|45|||',4,6,9,'3,3,3,3,3,3','[[0,1],[0,2],[0,3],[1,4],[1,5],[2,4],[2,5],[3,4],[3,5]]',72,'1/72','(4 5)(e4 e5)(e6 e7)(e8 e9); (2 3)(e2 e3)(e6 e8)(e7 e9); (1 2)(e1 e2)(e4 e6)(e5 e7); (0 1)(2 4)(3 5)(e1 -e1)(e2 e4)(e3 e5)(e6 -e6)(e7 -e8)(e9 -e9)',1,0,1,0,81,4029373809);
CREATE TABLE polynomials (
    topology_id INTEGER NOT NULL PRIMARY KEY REFERENCES topology (id),
    monomials   BLOB    NOT NULL, -- Delta: a bit mask for each spanning tree, compressed
    cycles      BLOB    NOT NULL  -- Delta Q: the signed simple cycles, compressed
);
INSERT INTO polynomials VALUES(1,X'484b636080000000080001',X'484b030000000001');
INSERT INTO polynomials VALUES(2,X'484b636480000000100002',X'484b636440050000200002');
INSERT INTO polynomials VALUES(3,X'484b636680000000200004',X'484b636462c00b00007e0004');
INSERT INTO polynomials VALUES(4,X'484b636580000000300006',X'484b636461c00b0000bc0006');
INSERT INTO polynomials VALUES(5,X'484b63666264c0060000a40007',X'484b63666563626161201a000004750019');
INSERT INTO polynomials VALUES(6,X'484b636780000000400008',X'484b636462612005000001760008');
INSERT INTO polynomials VALUES(7,X'484be3668000000060000c',X'484b6364e26020050000022e000c');
INSERT INTO polynomials VALUES(8,X'484b63676162c006000148000e',X'484b6364e3e26160e1e060201300000bc60032');
INSERT INTO polynomials VALUES(9,X'484be3666240010000de000e',X'484b6364e3606061201e0000039a0014');
INSERT INTO polynomials VALUES(10,X'484be36662636261200c0003ec001a',X'484b63e4139360606111602013000014620056');
INSERT INTO polynomials VALUES(11,X'484b136580000000b00016',X'484b636411602005000003fc0016');
INSERT INTO polynomials VALUES(12,X'484be3e56061c006000260001a',X'484b63e4119160e010106020130000170c0062');
INSERT INTO polynomials VALUES(13,X'484b136561400100019c001a',X'484b63e41160e060201e000006d40026');
INSERT INTO polynomials VALUES(14,X'484b536561400100029c002a',X'484b63e45160e060201e000009b40036');
INSERT INTO polynomials VALUES(15,X'484b336480000001900032',X'484b631450602005000009100032');
INSERT INTO polynomials VALUES(16,X'484b1365e161e160200c0007880032',X'484b6394d13160e0e0506020130000284400aa');
INSERT INTO polynomials VALUES(17,X'484b6367616264c0030001d5000f',X'484b636665e3e4e2616261e1e0e060a00100001c380050');
INSERT INTO polynomials VALUES(18,X'484be36662646562646664201300000687001b',X'484b63e6e51315936062010201061a00002f040084');
INSERT INTO polynomials VALUES(19,X'484b1366626466e40411ec8c0c340000125d0033',X'484b639695d3d53360121151515160a00100007ab4015c');
INSERT INTO polynomials VALUES(20,X'484be366626465626461626762646666656463a03300001af80039',X'484be3169553d335b66062e16161511260a039000088d40149');
INSERT INTO polynomials VALUES(21,X'484b9bccc4c8ccc80922d81905219423a6902144866114901b02001ea20193',X'484b6396957bfbee436e5e41039388c892250b5454141820801108d05950293a520059100757');
INSERT INTO polynomials VALUES(22,X'484b0b66626466e40411ec8c8a486c79467ec67c20d6076286110c00b80301a3',X'484b633638101b979b3777deda754c0a0d22222a2a20ccc0c0c00805a84c206f60010061c606b2');
INSERT INTO polynomials VALUES(23,X'484b0b66626466e40411ec8c8a486c79467e464324be20882d0e51c2cea8cfc8300a0645080000e77e01c3',X'484b638e8d5bbbee83416ededc790798444454541214545444441a18c080110c206c3017ce1c2c0c00b12107fa');
INSERT INTO polynomials VALUES(24,X'484bf36662646562646162676264666665641346e30b32b233b27132b229a3897383348932b24943f56932b2318c82d11080850000ee8601c9',X'484be30e8d5bb6f6f30f638bb4dca9f30e30b9f8b4b4244d5012707169e969608000460880f2405c187308d000f1a60c0e');
INSERT INTO polynomials VALUES(25,X'484bd366626465626461e287d2bcccaccc2cc2500e3b13230f4886999995918d9399471a21ceccc8ceccc20dd229cacca2c8c80e9467e413646493601805a321407a08000071c001e1',X'484bd30eaee85d76efaba89d5bee8ccda71f283919b4b44c39c2c2c3a23241e9d0010608608402242e03239433c42800d5220d66');
CREATE TABLE loop_order (
    loops      INTEGER NOT NULL PRIMARY KEY, -- present only once the order is complete
    topologies INTEGER NOT NULL
);
INSERT INTO loop_order VALUES(0,1);
INSERT INTO loop_order VALUES(1,1);
INSERT INTO loop_order VALUES(2,3);
INSERT INTO loop_order VALUES(3,15);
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
CREATE TABLE family (
    loops         INTEGER NOT NULL, -- present only once the family is complete at this order
    degrees       TEXT    NOT NULL, -- those allowed, as in '3,4', or 'any'
    one_pi        INTEGER NOT NULL, -- 1 if it leaves out the topologies with a bridge
    no_self_loops INTEGER NOT NULL, -- 1 if it leaves out those with a self-loop
    topologies    INTEGER NOT NULL,
    PRIMARY KEY (loops, degrees, one_pi, no_self_loops)
) WITHOUT ROWID;
INSERT INTO family VALUES(4,'3',1,0,5);
DELETE FROM sqlite_sequence;
CREATE UNIQUE INDEX topology_by_name ON topology (name);
CREATE INDEX topology_by_filters
    ON topology (loops, degrees, name, one_pi, self_loops, nonseparable, planar);
CREATE VIEW edge AS
SELECT topology.name                     AS topology,
       topology.loops                    AS loops,
       item.key + 1                      AS edge, -- edge 1 carries t1
       json_extract(item.value, '$[0]')  AS tail,
       json_extract(item.value, '$[1]')  AS head
FROM topology, json_each(topology.edges) AS item
;
CREATE INDEX integral_by_key ON integral ("key");
CREATE INDEX integral_by_topology ON integral (topology);
COMMIT;
