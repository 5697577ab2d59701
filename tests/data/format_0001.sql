-- A three-loop catalogue as format 0001 wrote it. Never regenerate this: later releases must open it.
PRAGMA application_id = 1447248724;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO alembic_version VALUES('0001');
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
INSERT INTO topology VALUES(1,'|',0,1,0,'0','[]',1,'1','',1,0,1,1,1,1444257250);
INSERT INTO topology VALUES(2,'0|',1,1,1,'2','[[0,0]]',2,'1/2','(e1 -e1)',1,1,0,1,1,90540556);
INSERT INTO topology VALUES(3,'00|',2,1,2,'4','[[0,0],[0,0]]',8,'1/8','(e1 e2); (e1 -e1)',1,2,0,1,1,384063935);
INSERT INTO topology VALUES(4,'111||',2,2,3,'3,3','[[0,1],[0,1],[0,1]]',12,'1/12','(0 1)(e1 -e1)(e2 -e2)(e3 -e3); (e1 e2); (e1 e2 e3)',1,0,1,1,3,1419134021);
INSERT INTO topology VALUES(5,'01|1|',2,2,3,'3,3','[[0,0],[0,1],[1,1]]',8,'1/8','(0 1)(e1 e3)(e2 -e2); (e1 -e1); (e3 -e3)',0,2,0,1,1,1760194736);
INSERT INTO topology VALUES(6,'000|',3,1,3,'6','[[0,0],[0,0],[0,0]]',48,'1/48','(e1 e2); (e1 e2 e3); (e1 -e1)',1,3,0,1,1,1736154748);
INSERT INTO topology VALUES(7,'1111||',3,2,4,'4,4','[[0,1],[0,1],[0,1],[0,1]]',48,'1/48','(0 1)(e1 -e1)(e2 -e2)(e3 -e3)(e4 -e4); (e1 e2); (e1 e2 e3 e4)',1,0,1,1,4,2229106791);
INSERT INTO topology VALUES(8,'011|1|',3,2,4,'4,4','[[0,0],[0,1],[0,1],[1,1]]',16,'1/16','(0 1)(e1 e4)(e2 -e2)(e3 -e3); (e1 -e1); (e2 e3); (e4 -e4)',1,2,0,1,2,1233662027);
INSERT INTO topology VALUES(9,'012|22||',3,3,5,'3,3,4','[[0,0],[0,1],[0,2],[1,2],[1,2]]',8,'1/8','(1 2)(e2 e3)(e4 -e4)(e5 -e5); (e1 -e1); (e4 e5)',1,1,0,1,5,3125154911);
INSERT INTO topology VALUES(10,'112|3|33||',3,4,6,'3,3,3,3','[[0,1],[0,1],[0,2],[1,3],[2,3],[2,3]]',16,'1/16','(0 1)(2 3)(e1 -e1)(e2 -e2)(e3 e4)(e5 -e5)(e6 -e6); (0 2)(1 3)(e1 e5)(e2 e6)(e3 -e3)(e4 -e4); (e1 e2); (e5 e6)',1,0,1,1,12,4159825167);
INSERT INTO topology VALUES(11,'0111||',3,2,4,'3,5','[[0,0],[0,1],[0,1],[0,1]]',12,'1/12','(e1 -e1); (e2 e3); (e2 e3 e4)',1,1,0,1,3,2280283355);
INSERT INTO topology VALUES(12,'112|22||',3,3,5,'3,3,4','[[0,1],[0,1],[0,2],[1,2],[1,2]]',8,'1/8','(0 2)(e1 -e4)(e2 -e5)(e3 -e3); (e1 e2); (e4 e5)',1,0,1,1,8,3283654742);
INSERT INTO topology VALUES(13,'123|23|3||',3,4,6,'3,3,3,3','[[0,1],[0,2],[0,3],[1,2],[1,3],[2,3]]',24,'1/24','(2 3)(e2 e3)(e4 e5)(e6 -e6); (1 2)(e1 e2)(e4 -e4)(e5 e6); (0 1)(e1 -e1)(e2 e4)(e3 e5)',1,0,1,1,16,2991222862);
INSERT INTO topology VALUES(14,'001|1|',3,2,4,'3,5','[[0,0],[0,0],[0,1],[1,1]]',16,'1/16','(e1 e2); (e1 -e1); (e4 -e4)',0,3,0,1,1,3021391730);
INSERT INTO topology VALUES(15,'01|22|2|',3,3,5,'3,3,4','[[0,0],[0,1],[1,2],[1,2],[2,2]]',8,'1/8','(e1 -e1); (e3 e4); (e5 -e5)',0,2,0,1,2,1360489646);
INSERT INTO topology VALUES(16,'01|23|33||',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,3],[2,3],[2,3]]',8,'1/8','(2 3)(e3 e4)(e5 -e5)(e6 -e6); (e1 -e1); (e5 e6)',0,1,0,1,5,1052743074);
INSERT INTO topology VALUES(17,'01|222||',3,3,5,'3,3,4','[[0,0],[0,1],[1,2],[1,2],[1,2]]',12,'1/12','(e1 -e1); (e3 e4); (e3 e4 e5)',0,1,0,1,3,2701761263);
INSERT INTO topology VALUES(18,'01|12|2|',3,3,5,'3,3,4','[[0,0],[0,1],[1,1],[1,2],[2,2]]',16,'1/16','(0 2)(e1 e5)(e2 -e4); (e1 -e1); (e3 -e3); (e5 -e5)',0,3,0,1,1,296324874);
INSERT INTO topology VALUES(19,'01|23|2|3|',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,3],[2,2],[3,3]]',48,'1/48','(2 3)(e3 e4)(e5 e6); (0 2)(e1 e5)(e2 -e3); (e1 -e1); (e5 -e5); (e6 -e6)',0,3,0,1,1,2903196194);
INSERT INTO topology VALUES(20,'01|22|3|3|',3,4,6,'3,3,3,3','[[0,0],[0,1],[1,2],[1,2],[2,3],[3,3]]',16,'1/16','(0 3)(1 2)(e1 e6)(e2 -e5)(e3 -e3)(e4 -e4); (e1 -e1); (e3 e4); (e6 -e6)',0,2,0,1,2,3399146331);
CREATE TABLE polynomials (
    topology_id INTEGER NOT NULL PRIMARY KEY REFERENCES topology (id),
    monomials   BLOB    NOT NULL, -- Delta: a bit mask for each spanning tree, compressed
    cycles      BLOB    NOT NULL  -- Delta Q: the signed simple cycles, compressed
);
INSERT INTO polynomials VALUES(1,X'789c636080000000080001',X'789c030000000001');
INSERT INTO polynomials VALUES(2,X'789c636480000000100002',X'789c636440050000200002');
INSERT INTO polynomials VALUES(3,X'789c636680000000200004',X'789c636462c00b00007e0004');
INSERT INTO polynomials VALUES(4,X'789c63666264c0060000a40007',X'789c63666563626161201a000004750019');
INSERT INTO polynomials VALUES(5,X'789c636580000000300006',X'789c636461c00b0000bc0006');
INSERT INTO polynomials VALUES(6,X'789c636780000000400008',X'789c636462612005000001760008');
INSERT INTO polynomials VALUES(7,X'789c6367616264c0030001d5000f',X'789c636665e3e4e2616261e1e0e060a00100001c380050');
INSERT INTO polynomials VALUES(8,X'789ce3666240010000de000e',X'789c6364e3606061201e0000039a0014');
INSERT INTO polynomials VALUES(9,X'789ce36662636261200c0003ec001a',X'789c63e4139360606111602013000014620056');
INSERT INTO polynomials VALUES(10,X'789c1366626466e40411ec8c0c340000125d0033',X'789c639695d3d53360121151515160a00100007ab4015c');
INSERT INTO polynomials VALUES(11,X'789c63676162c006000148000e',X'789c6364e3e26160e1e060201300000bc60032');
INSERT INTO polynomials VALUES(12,X'789ce36662646562646664201300000687001b',X'789c63e6e51315936062010201061a00002f040084');
INSERT INTO polynomials VALUES(13,X'789ce366626465626461626762646666656463a03300001af80039',X'789ce3169553d335b66062e16161511260a039000088d40149');
INSERT INTO polynomials VALUES(14,X'789ce3668000000060000c',X'789c6364e26020050000022e000c');
INSERT INTO polynomials VALUES(15,X'789c136561400100019c001a',X'789c63e41160e060201e000006d40026');
INSERT INTO polynomials VALUES(16,X'789c1365e161e160200c0007880032',X'789c6394d13160e0e0506020130000284400aa');
INSERT INTO polynomials VALUES(17,X'789ce3e56061c006000260001a',X'789c63e4119160e010106020130000170c0062');
INSERT INTO polynomials VALUES(18,X'789c136580000000b00016',X'789c636411602005000003fc0016');
INSERT INTO polynomials VALUES(19,X'789c336480000001900032',X'789c631450602005000009100032');
INSERT INTO polynomials VALUES(20,X'789c536561400100029c002a',X'789c63e45160e060201e000009b40036');
CREATE TABLE loop_order (
    loops      INTEGER NOT NULL PRIMARY KEY, -- present only once the order is complete
    topologies INTEGER NOT NULL
);
INSERT INTO loop_order VALUES(0,1);
INSERT INTO loop_order VALUES(1,1);
INSERT INTO loop_order VALUES(2,3);
INSERT INTO loop_order VALUES(3,15);
CREATE TABLE finished_unit (
    loops INTEGER NOT NULL, -- an order whose build was interrupted
    rule  TEXT    NOT NULL, -- how that build divided its work
    root  TEXT    NOT NULL, -- the first topology of a part that is stored
    PRIMARY KEY (loops, rule, root)
) WITHOUT ROWID;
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
COMMIT;
