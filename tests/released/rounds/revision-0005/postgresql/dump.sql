SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);

CREATE TABLE public.answers (
    interview_id character varying(32) NOT NULL,
    question_id character varying(64) NOT NULL,
    value text NOT NULL,
    round integer DEFAULT 1 NOT NULL,
    turn integer DEFAULT 0 NOT NULL
);

CREATE TABLE public.interviews (
    number integer NOT NULL,
    id character varying(32) NOT NULL,
    study_id character varying(32) NOT NULL,
    version integer NOT NULL,
    person text NOT NULL,
    person_key character varying(64) NOT NULL,
    token_hash character varying(64),
    updated timestamp with time zone NOT NULL,
    round integer DEFAULT 1 NOT NULL
);

CREATE SEQUENCE public.interviews_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.interviews_number_seq OWNED BY public.interviews.number;

CREATE TABLE public.jobs (
    number integer NOT NULL,
    id character varying(32) NOT NULL,
    study_id character varying(32) NOT NULL,
    version integer NOT NULL,
    kind character varying(16) NOT NULL,
    digest character varying(64) NOT NULL,
    state character varying(16) NOT NULL,
    progress double precision NOT NULL,
    doing text,
    attempt integer NOT NULL,
    deaths integer NOT NULL,
    lease_end double precision,
    created timestamp with time zone NOT NULL,
    finished timestamp with time zone,
    error text NOT NULL,
    inputs text NOT NULL,
    result text,
    report text,
    stopped boolean DEFAULT false NOT NULL,
    score double precision,
    gap double precision,
    seconds double precision
);

CREATE SEQUENCE public.jobs_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.jobs_number_seq OWNED BY public.jobs.number;

CREATE TABLE public.past_answers (
    interview_id character varying(32) NOT NULL,
    round integer NOT NULL,
    question_id character varying(64) NOT NULL,
    value text NOT NULL
);

CREATE TABLE public.past_interviews (
    interview_id character varying(32) NOT NULL,
    round integer NOT NULL,
    version integer NOT NULL
);

CREATE TABLE public.rounds (
    study_id character varying(32) NOT NULL,
    number integer NOT NULL,
    version integer NOT NULL,
    started timestamp with time zone NOT NULL,
    show_group boolean NOT NULL,
    removals integer NOT NULL
);

CREATE TABLE public.shared (
    name character varying(32) NOT NULL,
    value text NOT NULL
);

CREATE TABLE public.studies (
    number integer NOT NULL,
    id character varying(32) NOT NULL,
    version integer NOT NULL,
    created timestamp with time zone NOT NULL
);

CREATE SEQUENCE public.studies_number_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE public.studies_number_seq OWNED BY public.studies.number;

CREATE TABLE public.versions (
    study_id character varying(32) NOT NULL,
    version integer NOT NULL,
    created timestamp with time zone NOT NULL,
    name text NOT NULL,
    groundwork text NOT NULL,
    outline text NOT NULL,
    labels text NOT NULL,
    document text NOT NULL
);

ALTER TABLE ONLY public.interviews ALTER COLUMN number SET DEFAULT nextval('public.interviews_number_seq'::regclass);

ALTER TABLE ONLY public.jobs ALTER COLUMN number SET DEFAULT nextval('public.jobs_number_seq'::regclass);

ALTER TABLE ONLY public.studies ALTER COLUMN number SET DEFAULT nextval('public.studies_number_seq'::regclass);

INSERT INTO public.alembic_version VALUES ('0005');

INSERT INTO public.answers VALUES ('9a612a1b730d691746487cf6', 'quantiles-4b9f5fb67a41', '{"5%": 8.0, "50%": 12.0, "95%": 20.0}', 1, 2);
INSERT INTO public.answers VALUES ('9a612a1b730d691746487cf6', 'best-49c8a952db16', '{"number": 1, "plans": 16, "options": [{"chairs": 0.0, "tables": 15.0}, {"chairs": 30.0, "tables": 0.0}, {"chairs": 18.0, "tables": 6.0}, {"chairs": 8.0, "tables": 11.0}], "pick": 0}', 1, 3);
INSERT INTO public.answers VALUES ('9a612a1b730d691746487cf6', 'best-f9fc528bdae4', '{"number": 2, "plans": 16, "options": [{"chairs": 20.0, "tables": 5.0}, {"chairs": 4.0, "tables": 13.0}, {"chairs": 10.0, "tables": 10.0}, {"chairs": 0.0, "tables": 15.0}], "pick": 0}', 1, 4);
INSERT INTO public.answers VALUES ('cb3e1f7bbb0e1d9332d0a1e2', 'weights-d882d9f6bf63', '{"chairs": 100.0, "tables": 60.0}', 1, 1);
INSERT INTO public.answers VALUES ('cb3e1f7bbb0e1d9332d0a1e2', 'quantiles-4b9f5fb67a41', '{"5%": 8.0, "50%": 13.0, "95%": 20.0}', 1, 2);
INSERT INTO public.answers VALUES ('cb3e1f7bbb0e1d9332d0a1e2', 'best-f426596b6aa1', '{"number": 1, "plans": 16, "options": [{"chairs": 16.0, "tables": 7.0}, {"chairs": 0.0, "tables": 15.0}, {"chairs": 28.0, "tables": 1.0}, {"chairs": 8.0, "tables": 11.0}], "pick": 1}', 1, 3);
INSERT INTO public.answers VALUES ('cb3e1f7bbb0e1d9332d0a1e2', 'best-661fd2a1aa1e', '{"number": 2, "plans": 16, "options": [{"chairs": 0.0, "tables": 15.0}, {"chairs": 16.0, "tables": 7.0}, {"chairs": 4.0, "tables": 13.0}, {"chairs": 14.0, "tables": 8.0}], "pick": 1}', 1, 4);
INSERT INTO public.answers VALUES ('6730bcd61900677be528a0d6', 'weights-d882d9f6bf63', '{"chairs": 100.0, "tables": 70.0}', 1, 1);
INSERT INTO public.answers VALUES ('6730bcd61900677be528a0d6', 'quantiles-4b9f5fb67a41', '{"5%": 8.0, "50%": 14.0, "95%": 20.0}', 1, 2);
INSERT INTO public.answers VALUES ('6730bcd61900677be528a0d6', 'best-49c8a952db16', '{"number": 1, "plans": 16, "options": [{"chairs": 8.0, "tables": 11.0}, {"chairs": 18.0, "tables": 6.0}, {"chairs": 0.0, "tables": 15.0}, {"chairs": 30.0, "tables": 0.0}], "pick": 0}', 1, 3);
INSERT INTO public.answers VALUES ('6730bcd61900677be528a0d6', 'best-898dc9c4164a', '{"number": 2, "plans": 16, "options": [{"chairs": 4.0, "tables": 13.0}, {"chairs": 14.0, "tables": 8.0}, {"chairs": 0.0, "tables": 15.0}, {"chairs": 18.0, "tables": 6.0}], "pick": 0}', 1, 4);
INSERT INTO public.answers VALUES ('a3fa1133cf06de83b11b45c8', 'weights-d882d9f6bf63', '{"chairs": 100.0, "tables": 80.0}', 1, 1);
INSERT INTO public.answers VALUES ('a3fa1133cf06de83b11b45c8', 'quantiles-4b9f5fb67a41', '{"5%": 8.0, "50%": 15.0, "95%": 20.0}', 1, 2);
INSERT INTO public.answers VALUES ('a3fa1133cf06de83b11b45c8', 'best-49c8a952db16', '{"number": 1, "plans": 16, "options": [{"chairs": 8.0, "tables": 11.0}, {"chairs": 18.0, "tables": 6.0}, {"chairs": 0.0, "tables": 15.0}, {"chairs": 30.0, "tables": 0.0}], "pick": 1}', 1, 3);
INSERT INTO public.answers VALUES ('a3fa1133cf06de83b11b45c8', 'best-75940498454b', '{"number": 2, "plans": 16, "options": [{"chairs": 22.0, "tables": 4.0}, {"chairs": 30.0, "tables": 0.0}, {"chairs": 0.0, "tables": 15.0}, {"chairs": 10.0, "tables": 10.0}], "pick": 1}', 1, 4);
INSERT INTO public.answers VALUES ('9a612a1b730d691746487cf6', 'weights-d882d9f6bf63', '{"chairs": 100.0, "tables": 70.0}', 2, 1);

INSERT INTO public.interviews VALUES (2, 'cb3e1f7bbb0e1d9332d0a1e2', '33aebcbc6e6ef97f091c6a18', 2, '"plant"', '96044d9734b6044127dea24e9447d6230ed522668773f12934b5e8b66b9d707a', '818cacf1d10bb701c63d10b0222b248b593e0d3dcce89fe7bf035534a8709762', '2026-12-25 09:21:02.945328+09', 2);
INSERT INTO public.interviews VALUES (4, 'a3fa1133cf06de83b11b45c8', '33aebcbc6e6ef97f091c6a18', 2, '"design"', 'a77de8a6daa1129516b14c8ca1e233a51a8414b202eac7c8acfbb9b485046ad4', 'b3e4ba0921d214b2f38e1d3b37941b43d7f9b31fec88aa069ba786939e22618b', '2026-12-25 09:21:03.117884+09', 2);
INSERT INTO public.interviews VALUES (3, '6730bcd61900677be528a0d6', '33aebcbc6e6ef97f091c6a18', 2, '"finance"', 'eab762a03fd979a04cc4706e6536d382bc89d2d1356afcd054a16b2235ecd471', '94ea0ce86a0579cb4836af12321cb50e18a73a536528c53441321af902ad7a73', '2026-12-25 09:21:03.026094+09', 2);
INSERT INTO public.interviews VALUES (1, '9a612a1b730d691746487cf6', '33aebcbc6e6ef97f091c6a18', 2, '"sales"', 'e04eb29020eaa961e99d3162635e9fe9585c5a1121bd88784c1378aa8837195c', '37cf69437bfadf1c6b7cf1a84fef6e1f647a8c0363a8fa9cfa36b4c6982e1989', '2026-12-25 09:21:05.320278+09', 2);

INSERT INTO public.past_answers VALUES ('9a612a1b730d691746487cf6', 1, 'weights-d882d9f6bf63', '{"chairs": 100.0, "tables": 50.0}');

INSERT INTO public.past_interviews VALUES ('cb3e1f7bbb0e1d9332d0a1e2', 1, 1);
INSERT INTO public.past_interviews VALUES ('a3fa1133cf06de83b11b45c8', 1, 1);
INSERT INTO public.past_interviews VALUES ('9a612a1b730d691746487cf6', 1, 1);
INSERT INTO public.past_interviews VALUES ('6730bcd61900677be528a0d6', 1, 1);

INSERT INTO public.rounds VALUES ('33aebcbc6e6ef97f091c6a18', 2, 2, '2026-12-25 09:21:05.270844+09', true, 0);

INSERT INTO public.studies VALUES (1, '33aebcbc6e6ef97f091c6a18', 2, '2026-12-25 09:21:02.66841+09');

INSERT INTO public.versions VALUES ('33aebcbc6e6ef97f091c6a18', 1, '2026-12-25 09:21:02.66841+09', 'null', '{"goals":{"chairs":{"sense":"max","best":30.0,"worst":0.0,"varies":true},"tables":{"sense":"max","best":15.0,"worst":0.0,"varies":true}},"pool":{"plans":[{"chairs":0.0,"tables":15.0},{"chairs":16.0,"tables":7.0},{"chairs":30.0,"tables":0.0},{"chairs":28.0,"tables":1.0},{"chairs":2.0,"tables":14.0},{"chairs":14.0,"tables":8.0},{"chairs":12.0,"tables":9.0},{"chairs":20.0,"tables":5.0},{"chairs":24.0,"tables":3.0},{"chairs":8.0,"tables":11.0},{"chairs":4.0,"tables":13.0},{"chairs":10.0,"tables":10.0},{"chairs":18.0,"tables":6.0},{"chairs":26.0,"tables":2.0},{"chairs":6.0,"tables":12.0},{"chairs":22.0,"tables":4.0}],"tried":70,"complete":true,"contents":{"variables":[["tables",null,false],["chairs",null,false]],"plans":["0 0:15","0 1:16 0:7","0 1:30","0 1:28 0","0 1:2 0:14","0 1:14 0:8","0 1:12 0:9","0 1:20 0:5","0 1:24 0:3","0 1:8 0:11","0 1:4 0:13","0 1:10 0:10","0 1:18 0:6","0 1:26 0:2","0 1:6 0:12","0 1:22 0:4"]}},"by_value":true,"quantiles":["chairs"]}', '{"format": 2, "variables": {}, "constraints": {}, "goals": {"chairs": {"expr": "0", "sense": "max", "quantiles": "ask"}, "tables": {"expr": "0", "sense": "max"}}, "comparisons": 2, "tables": {}, "limits": {}}', '{"chairs": {"type": "integer"}, "tables": {"type": "integer"}}', '{"format": 2, "variables": {"chairs": {"type": "integer"}, "tables": {"type": "integer"}}, "constraints": {"hours": "chairs + 2 tables <= 30"}, "goals": {"chairs": {"expr": "chairs", "sense": "max", "quantiles": "ask"}, "tables": {"expr": "tables", "sense": "max"}}, "comparisons": 2}');
INSERT INTO public.versions VALUES ('33aebcbc6e6ef97f091c6a18', 2, '2026-12-25 09:21:05.255607+09', 'null', '{"goals":{"chairs":{"sense":"max","best":30.0,"worst":0.0,"varies":true},"tables":{"sense":"max","best":15.0,"worst":0.0,"varies":true}},"pool":{"plans":[{"chairs":0.0,"tables":15.0},{"chairs":16.0,"tables":7.0},{"chairs":30.0,"tables":0.0},{"chairs":28.0,"tables":1.0},{"chairs":2.0,"tables":14.0},{"chairs":14.0,"tables":8.0},{"chairs":12.0,"tables":9.0},{"chairs":20.0,"tables":5.0},{"chairs":24.0,"tables":3.0},{"chairs":8.0,"tables":11.0},{"chairs":4.0,"tables":13.0},{"chairs":10.0,"tables":10.0},{"chairs":18.0,"tables":6.0},{"chairs":26.0,"tables":2.0},{"chairs":6.0,"tables":12.0},{"chairs":22.0,"tables":4.0}],"tried":70,"complete":true,"contents":{"variables":[["tables",null,false],["chairs",null,false]],"plans":["0 0:15","0 1:16 0:7","0 1:30","0 1:28 0","0 1:2 0:14","0 1:14 0:8","0 1:12 0:9","0 1:20 0:5","0 1:24 0:3","0 1:8 0:11","0 1:4 0:13","0 1:10 0:10","0 1:18 0:6","0 1:26 0:2","0 1:6 0:12","0 1:22 0:4"]}},"by_value":true,"quantiles":["chairs"]}', '{"format": 2, "variables": {}, "constraints": {}, "goals": {"chairs": {"expr": "0", "sense": "max", "quantiles": "ask"}, "tables": {"expr": "0", "sense": "max"}}, "comparisons": 3, "tables": {}, "limits": {}}', '{"chairs": {"type": "integer"}, "tables": {"type": "integer"}}', '{"format": 2, "variables": {"chairs": {"type": "integer"}, "tables": {"type": "integer"}}, "constraints": {"hours": "chairs + 2 tables <= 30"}, "goals": {"chairs": {"expr": "chairs", "sense": "max", "quantiles": "ask"}, "tables": {"expr": "tables", "sense": "max"}}, "comparisons": 3}');

SELECT pg_catalog.setval('public.interviews_number_seq', 4, true);

SELECT pg_catalog.setval('public.jobs_number_seq', 1, false);

SELECT pg_catalog.setval('public.studies_number_seq', 1, true);

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);

ALTER TABLE ONLY public.answers
    ADD CONSTRAINT pk_answers PRIMARY KEY (interview_id, question_id);

ALTER TABLE ONLY public.interviews
    ADD CONSTRAINT pk_interviews PRIMARY KEY (number);

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT pk_jobs PRIMARY KEY (number);

ALTER TABLE ONLY public.past_answers
    ADD CONSTRAINT pk_past_answers PRIMARY KEY (interview_id, question_id, round);

ALTER TABLE ONLY public.past_interviews
    ADD CONSTRAINT pk_past_interviews PRIMARY KEY (interview_id, round);

ALTER TABLE ONLY public.rounds
    ADD CONSTRAINT pk_rounds PRIMARY KEY (study_id, number);

ALTER TABLE ONLY public.shared
    ADD CONSTRAINT pk_shared PRIMARY KEY (name);

ALTER TABLE ONLY public.studies
    ADD CONSTRAINT pk_studies PRIMARY KEY (number);

ALTER TABLE ONLY public.versions
    ADD CONSTRAINT pk_versions PRIMARY KEY (study_id, version);

ALTER TABLE ONLY public.interviews
    ADD CONSTRAINT uq_interviews_id UNIQUE (id);

ALTER TABLE ONLY public.interviews
    ADD CONSTRAINT uq_interviews_study_id_person_key UNIQUE (study_id, person_key);

ALTER TABLE ONLY public.interviews
    ADD CONSTRAINT uq_interviews_token_hash UNIQUE (token_hash);

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT uq_jobs_id UNIQUE (id);

ALTER TABLE ONLY public.studies
    ADD CONSTRAINT uq_studies_id UNIQUE (id);

CREATE INDEX ix_jobs_finished ON public.jobs USING btree (finished);

CREATE INDEX ix_jobs_state ON public.jobs USING btree (state);

CREATE INDEX ix_jobs_study_id_digest ON public.jobs USING btree (study_id, digest);

ALTER TABLE ONLY public.answers
    ADD CONSTRAINT fk_answers_interviews FOREIGN KEY (interview_id) REFERENCES public.interviews(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.interviews
    ADD CONSTRAINT fk_interviews_versions FOREIGN KEY (study_id, version) REFERENCES public.versions(study_id, version) ON DELETE CASCADE;

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT fk_jobs_versions FOREIGN KEY (study_id, version) REFERENCES public.versions(study_id, version) ON DELETE CASCADE;

ALTER TABLE ONLY public.past_answers
    ADD CONSTRAINT fk_past_answers_interviews FOREIGN KEY (interview_id) REFERENCES public.interviews(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.past_interviews
    ADD CONSTRAINT fk_past_interviews_interviews FOREIGN KEY (interview_id) REFERENCES public.interviews(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.rounds
    ADD CONSTRAINT fk_rounds_studies FOREIGN KEY (study_id) REFERENCES public.studies(id) ON DELETE CASCADE;

ALTER TABLE ONLY public.versions
    ADD CONSTRAINT fk_versions_studies FOREIGN KEY (study_id) REFERENCES public.studies(id) ON DELETE CASCADE;
