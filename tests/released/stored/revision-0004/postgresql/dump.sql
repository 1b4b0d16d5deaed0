SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);

CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);

CREATE TABLE public.answers (
    interview_id character varying(32) NOT NULL,
    question_id character varying(64) NOT NULL,
    value text NOT NULL
);

CREATE TABLE public.interviews (
    number integer NOT NULL,
    id character varying(32) NOT NULL,
    study_id character varying(32) NOT NULL,
    version integer NOT NULL,
    person text NOT NULL,
    person_key character varying(64) NOT NULL,
    token_hash character varying(64),
    updated timestamp with time zone NOT NULL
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

INSERT INTO public.alembic_version VALUES ('0004');

INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'observed-1e14de143c4c', 'true');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'observed-e417c5d0e88a', 'true');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'prior-49180ba30a4f', '{"grow": 0.6, "hold": 0.4}');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'likelihood-96505a8385ff', '0.7');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'likelihood-6d344df671e6', '0.7');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'likelihood-a4bb04de2dcd', '0.4');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'likelihood-e8e8885b730e', '0.4');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'confidence-8791dde9d190', 'null');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'weights-6027e296481f', '{"seats": 100.0, "tables": 60.0}');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'comparison-22958995ae9d', '{"number": 1, "plans": 11, "options": [{"seats": 8.0, "tables": 11.0}, {"seats": 26.0, "tables": 2.0}], "pick": 0}');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'comparison-f5ea44f1eef6', '{"number": 2, "plans": 11, "options": [{"seats": 6.0, "tables": 12.0}, {"seats": 26.0, "tables": 2.0}], "pick": 0}');
INSERT INTO public.answers VALUES ('246eb4224867a7a19a652763', 'comparison-8daa9ae0f9ab', '{"number": 3, "plans": 11, "options": [{"seats": 6.0, "tables": 12.0}, {"seats": 12.0, "tables": 9.0}], "pick": 0}');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'observed-1e14de143c4c', 'true');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'observed-e417c5d0e88a', 'true');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'prior-49180ba30a4f', '{"grow": 0.6, "hold": 0.4}');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'likelihood-96505a8385ff', '0.7');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'likelihood-6d344df671e6', '0.7');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'likelihood-a4bb04de2dcd', '0.4');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'likelihood-e8e8885b730e', '0.4');
INSERT INTO public.answers VALUES ('2944b375a385d8405b120152', 'confidence-8791dde9d190', 'null');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'observed-1e14de143c4c', 'null');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'observed-e417c5d0e88a', 'null');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'prior-49180ba30a4f', 'null');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'confidence-8791dde9d190', 'null');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'weights-6027e296481f', 'null');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'comparison-e256ebb79324', '{"number": 1, "plans": 10, "options": [{"seats": 26.0, "tables": 2.0}, {"seats": 10.0, "tables": 10.0}], "pick": null}');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'comparison-22958995ae9d', '{"number": 2, "plans": 10, "options": [{"seats": 8.0, "tables": 11.0}, {"seats": 26.0, "tables": 2.0}], "pick": null}');
INSERT INTO public.answers VALUES ('ff7ebc20c3736052b76356e1', 'comparison-20eac21613b0', '{"number": 3, "plans": 10, "options": [{"seats": 12.0, "tables": 9.0}, {"seats": 26.0, "tables": 2.0}], "pick": null}');

INSERT INTO public.interviews VALUES (3, 'ff7ebc20c3736052b76356e1', 'ae2d383f7bc47a2a26239e41', 2, '"left"', '360f84035942243c6a36537ae2f8673485e6c04455a0a85a0db19690f2541480', NULL, '2026-12-25 03:42:14.091134+09');
INSERT INTO public.interviews VALUES (1, '246eb4224867a7a19a652763', 'ae2d383f7bc47a2a26239e41', 1, '"ventes \u00e0 l''export"', '4caf94c04541343a4fa8b6d8110a3fd0a4da668a4e63d4f480de700e9586e022', '1209234a8405e28c62939d1d82075bb367e070d7dca4764e91f40a3c69fb96d5', '2026-12-25 03:42:10.813381+09');
INSERT INTO public.interviews VALUES (2, '2944b375a385d8405b120152', 'ae2d383f7bc47a2a26239e41', 1, '"finance"', 'eab762a03fd979a04cc4706e6536d382bc89d2d1356afcd054a16b2235ecd471', '55148002f797cd44efad9f110a1aeae1ae7f9e49e05b914158625d713aec3791', '2026-12-25 03:42:10.932736+09');

INSERT INTO public.jobs VALUES (2, 'c5137060593563eb8494c5db', 'ae2d383f7bc47a2a26239e41', 2, 'report', '0d9daf51a51f01e6b8f94a539891d17173d0a9ca694523df76f14c053f7bc014', 'done', 1, NULL, 1, 0, 1798137746.19028, '2026-12-25 03:42:14.13932+09', '2026-12-25 03:42:16.557158+09', 'null', '{"order":{"kind":"report","method":null,"draws":50,"seed":null},"answers":{"ventes à l''export":{"comparison-22958995ae9d":{"number":1,"plans":11,"options":[{"seats":8.0,"tables":11.0},{"seats":26.0,"tables":2.0}],"pick":0},"comparison-8daa9ae0f9ab":{"number":3,"plans":11,"options":[{"seats":6.0,"tables":12.0},{"seats":12.0,"tables":9.0}],"pick":0},"comparison-f5ea44f1eef6":{"number":2,"plans":11,"options":[{"seats":6.0,"tables":12.0},{"seats":26.0,"tables":2.0}],"pick":0},"confidence-8791dde9d190":null,"likelihood-6d344df671e6":0.7,"likelihood-96505a8385ff":0.7,"likelihood-a4bb04de2dcd":0.4,"likelihood-e8e8885b730e":0.4,"observed-1e14de143c4c":true,"observed-e417c5d0e88a":true,"prior-49180ba30a4f":{"grow":0.6,"hold":0.4},"weights-6027e296481f":{"seats":100.0,"tables":60.0}},"finance":{"confidence-8791dde9d190":null,"likelihood-6d344df671e6":0.7,"likelihood-96505a8385ff":0.7,"likelihood-a4bb04de2dcd":0.4,"likelihood-e8e8885b730e":0.4,"observed-1e14de143c4c":true,"observed-e417c5d0e88a":true,"prior-49180ba30a4f":{"grow":0.6,"hold":0.4}},"left":{"comparison-20eac21613b0":{"number":3,"plans":10,"options":[{"seats":12.0,"tables":9.0},{"seats":26.0,"tables":2.0}],"pick":null},"comparison-22958995ae9d":{"number":2,"plans":10,"options":[{"seats":8.0,"tables":11.0},{"seats":26.0,"tables":2.0}],"pick":null},"comparison-e256ebb79324":{"number":1,"plans":10,"options":[{"seats":26.0,"tables":2.0},{"seats":10.0,"tables":10.0}],"pick":null},"confidence-8791dde9d190":null,"observed-1e14de143c4c":null,"observed-e417c5d0e88a":null,"prior-49180ba30a4f":null,"weights-6027e296481f":null}},"notices":[{"code":"earlier-version","path":"goals","message":"\"ventes à l''export\" answered version 1, and this is version 2. Their answers count wherever it asks the same question."},{"code":"earlier-version","path":"goals","message":"''finance'' answered version 1, and this is version 2. Their answers count wherever it asks the same question."}]}', '{"name":"Spring plan (illustrative)","status":"optimal","method":"weighted","achievement":[0.3557105988041799],"expected_loss":0.32909861848897504,"efficient":true,"plan":{"chairs":8.0,"tables":11.0},"goals":{"seats":{"sense":"max","value":8.0,"aspiration":21.89591262576512,"aspiration_interval":[19.888747618687898,24.189920634539927],"aspiration_histogram":{"edges":[19.469097287536403,19.67842269500934,19.88774810248227,20.097073509955205,20.30639891742814,20.515724324901072,20.725049732374007,20.93437513984694,21.143700547319874,21.35302595479281,21.56235136226574,21.771676769738676,21.981002177211607,22.190327584684542,22.399652992157478,22.60897839963041,22.818303807103344,23.02762921457628,23.23695462204921,23.446280029522146,23.65560543699508,23.864930844468013,24.074256251940948,24.283581659413883,24.492907066886815],"shares":[0.02,0.04,0.04,0.0,0.0,0.04,0.1,0.02,0.02,0.02,0.06,0.04,0.06,0.04,0.06,0.06,0.1,0.0,0.1,0.02,0.02,0.08,0.0,0.06]},"chance_met":0.0,"chance_satisfied":0.0,"under":13.89591262576512,"over":0.0,"met":false,"penalty":0.3557105988041799,"best":30.0,"worst":0.0,"utilities":{"grow":{"prior":0.4862484415886259,"score":0.36431232416405684,"posterior":0.7434945391103202,"interval":[0.6180467261679937,0.8868700396587454],"prior_interval":[0.38395156523117596,0.5812721282139923],"level":26.0,"given":{"orders":0.6235387233908674,"prices":0.5683743428221685,"orders, prices":0.7434945391103202}},"hold":{"prior":0.5137515584113741,"score":0.04104087374234879,"posterior":0.2565054608896799,"interval":[0.11312996034125446,0.3819532738320062],"prior_interval":[0.4187278717860077,0.6160484347688241],"level":10.0,"given":{"orders":0.3764612766091327,"prices":0.43162565717783147,"orders, prices":0.2565054608896799}}}},"tables":{"sense":"max","value":11.0,"aspiration":11.0,"aspiration_interval":[11.0,11.0],"aspiration_histogram":{"edges":[11.0,11.0],"shares":[1.0]},"chance_met":1.0,"under":0.0,"over":0.0,"met":true,"penalty":0.0,"levels":[11.0,15.0],"best":15.0,"worst":0.0}},"robustness":{"draws":50,"expected_regret":0.0,"regret_error":0.0,"stage":1,"share":1.0,"without_plan":0,"rivals":[],"influences":[{"path":"goals.seats.beliefs.utilities.hold.likelihood.prices | orders","goal":"seats","value_of_information":0.0,"aspiration_share":0.36657616568995}]},"group":{"fairness":"none","people":{"ventes à l''export":{"regret":0.0,"goals":{"seats":8.0,"tables":11.0},"importance":{"seats":0.3839732679474992,"tables":0.6160267320525008},"fairest_regret":0.0},"finance":{"regret":0.0,"goals":{"seats":8.0,"tables":11.0},"importance":{"seats":0.3839732679691986,"tables":0.6160267320308014},"fairest_regret":0.0}},"worst_regret":0.0,"fairest":{"plan":{"chairs":8.0,"tables":11.0},"goals":{"seats":8.0,"tables":11.0},"worst_regret":0.0}},"learned":{"choices":3,"people":1,"explained":1.0,"goals":{"seats":{"importance_before":0.625,"importance":0.3839732679474992,"importance_interval":[0.1788228452205658,0.6554837226868342],"weight":0.7679465359,"prior_before":{"grow":0.6,"hold":0.4},"posterior_before":{"grow":0.8212290502793296,"hold":0.17877094972067048}},"tables":{"importance_before":0.375,"importance":0.6160267320525008,"importance_interval":[0.344516262412071,0.8211771547794356],"weight":1.232053464}}},"warnings":[{"code":"earlier-version","path":"goals","message":"\"ventes à l''export\" answered version 1, and this is version 2. Their answers count wherever it asks the same question."},{"code":"earlier-version","path":"goals","message":"''finance'' answered version 1, and this is version 2. Their answers count wherever it asks the same question."},{"code":"skipped","path":"goals","message":"\"ventes à l''export\" skipped 1 of 12 questions. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"provisional","path":"goals","message":"''finance'' has 4 of 12 questions open. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"skipped","path":"goals","message":"''finance'' skipped 1 of 12 questions. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"skipped","path":"goals","message":"''left'' skipped 8 of 8 questions. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"easiest-level","path":"goals.tables","message":"Going beyond a level costs nothing, so the easiest, 11, is always the cheapest. The others, as far as 15, have no say in the plan. If more is wanted, make a harder level its `target`."}]}', '{"format":1,"result":{"name":"Spring plan (illustrative)","status":"optimal","method":"weighted","achievement":[0.3557105988041799],"expected_loss":0.32909861848897504,"efficient":true,"plan":{"chairs":8.0,"tables":11.0},"goals":{"seats":{"sense":"max","value":8.0,"aspiration":21.89591262576512,"aspiration_interval":[19.888747618687898,24.189920634539927],"aspiration_histogram":{"edges":[19.469097287536403,19.67842269500934,19.88774810248227,20.097073509955205,20.30639891742814,20.515724324901072,20.725049732374007,20.93437513984694,21.143700547319874,21.35302595479281,21.56235136226574,21.771676769738676,21.981002177211607,22.190327584684542,22.399652992157478,22.60897839963041,22.818303807103344,23.02762921457628,23.23695462204921,23.446280029522146,23.65560543699508,23.864930844468013,24.074256251940948,24.283581659413883,24.492907066886815],"shares":[0.02,0.04,0.04,0.0,0.0,0.04,0.1,0.02,0.02,0.02,0.06,0.04,0.06,0.04,0.06,0.06,0.1,0.0,0.1,0.02,0.02,0.08,0.0,0.06]},"chance_met":0.0,"chance_satisfied":0.0,"under":13.89591262576512,"over":0.0,"met":false,"penalty":0.3557105988041799,"best":30.0,"worst":0.0,"utilities":{"grow":{"prior":0.4862484415886259,"score":0.36431232416405684,"posterior":0.7434945391103202,"interval":[0.6180467261679937,0.8868700396587454],"prior_interval":[0.38395156523117596,0.5812721282139923],"level":26.0,"given":{"orders":0.6235387233908674,"prices":0.5683743428221685,"orders, prices":0.7434945391103202}},"hold":{"prior":0.5137515584113741,"score":0.04104087374234879,"posterior":0.2565054608896799,"interval":[0.11312996034125446,0.3819532738320062],"prior_interval":[0.4187278717860077,0.6160484347688241],"level":10.0,"given":{"orders":0.3764612766091327,"prices":0.43162565717783147,"orders, prices":0.2565054608896799}}}},"tables":{"sense":"max","value":11.0,"aspiration":11.0,"aspiration_interval":[11.0,11.0],"aspiration_histogram":{"edges":[11.0,11.0],"shares":[1.0]},"chance_met":1.0,"under":0.0,"over":0.0,"met":true,"penalty":0.0,"levels":[11.0,15.0],"best":15.0,"worst":0.0}},"robustness":{"draws":50,"expected_regret":0.0,"regret_error":0.0,"stage":1,"share":1.0,"without_plan":0,"rivals":[],"influences":[{"path":"goals.seats.beliefs.utilities.hold.likelihood.prices | orders","goal":"seats","value_of_information":0.0,"aspiration_share":0.36657616568995}]},"group":{"fairness":"none","people":{"ventes à l''export":{"regret":0.0,"goals":{"seats":8.0,"tables":11.0},"importance":{"seats":0.3839732679474992,"tables":0.6160267320525008},"fairest_regret":0.0},"finance":{"regret":0.0,"goals":{"seats":8.0,"tables":11.0},"importance":{"seats":0.3839732679691986,"tables":0.6160267320308014},"fairest_regret":0.0}},"worst_regret":0.0,"fairest":{"plan":{"chairs":8.0,"tables":11.0},"goals":{"seats":8.0,"tables":11.0},"worst_regret":0.0}},"learned":{"choices":3,"people":1,"explained":1.0,"goals":{"seats":{"importance_before":0.625,"importance":0.3839732679474992,"importance_interval":[0.1788228452205658,0.6554837226868342],"weight":0.7679465359,"prior_before":{"grow":0.6,"hold":0.4},"posterior_before":{"grow":0.8212290502793296,"hold":0.17877094972067048}},"tables":{"importance_before":0.375,"importance":0.6160267320525008,"importance_interval":[0.344516262412071,0.8211771547794356],"weight":1.232053464}}},"warnings":[{"code":"earlier-version","path":"goals","message":"\"ventes à l''export\" answered version 1, and this is version 2. Their answers count wherever it asks the same question."},{"code":"earlier-version","path":"goals","message":"''finance'' answered version 1, and this is version 2. Their answers count wherever it asks the same question."},{"code":"skipped","path":"goals","message":"\"ventes à l''export\" skipped 1 of 12 questions. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"provisional","path":"goals","message":"''finance'' has 4 of 12 questions open. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"skipped","path":"goals","message":"''finance'' skipped 1 of 12 questions. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"skipped","path":"goals","message":"''left'' skipped 8 of 8 questions. Other people''s answers stand in for those, or neutral defaults where there are none."},{"code":"easiest-level","path":"goals.tables","message":"Going beyond a level costs nothing, so the easiest, 11, is always the cheapest. The others, as far as 15, have no say in the plan. If more is wanted, make a harder level its `target`."}]},"variables":{},"constraints":{},"briefs":{"seats":{"source":"beliefs","weight_under":0.7679465359,"weight_over":0.0,"divisor":30.0,"rated":true,"quantiles":[]},"tables":{"source":"levels","weight_under":1.232053464,"weight_over":0.0,"divisor":15.0,"rated":true,"quantiles":[]}},"trails":{"seats":{"rule":"evidence","dependent":true,"scale":"utility","choice":"single","credible":0.9,"confidence":20.0,"pooling":"linear","factors":{"orders":"orders come early","prices":"prices are holding"},"observed":{"orders":true,"prices":true},"answers":[{"kind":"prior","utility":"grow","person":"ventes à l''export","value":0.6},{"kind":"likelihood","utility":"grow","key":"orders","person":"ventes à l''export","value":0.7},{"kind":"likelihood","utility":"grow","key":"prices | orders","person":"ventes à l''export","value":0.7},{"kind":"prior","utility":"hold","person":"ventes à l''export","value":0.4},{"kind":"likelihood","utility":"hold","key":"orders","person":"ventes à l''export","value":0.4},{"kind":"likelihood","utility":"hold","key":"prices | orders","person":"ventes à l''export","value":0.4},{"kind":"observed","key":"orders","person":"ventes à l''export","value":true},{"kind":"observed","key":"prices","person":"ventes à l''export","value":true},{"kind":"prior","utility":"grow","person":"finance","value":0.6},{"kind":"likelihood","utility":"grow","key":"orders","person":"finance","value":0.7},{"kind":"likelihood","utility":"grow","key":"prices | orders","person":"finance","value":0.7},{"kind":"prior","utility":"hold","person":"finance","value":0.4},{"kind":"likelihood","utility":"hold","key":"orders","person":"finance","value":0.4},{"kind":"likelihood","utility":"hold","key":"prices | orders","person":"finance","value":0.4},{"kind":"observed","key":"orders","person":"finance","value":true},{"kind":"observed","key":"prices","person":"finance","value":true}],"used":[{"kind":"prior","utility":"grow","value":0.4862484415886259},{"kind":"likelihood","utility":"grow","key":"orders","value":0.7},{"kind":"likelihood","utility":"grow","key":"prices | orders","value":0.7},{"kind":"prior","utility":"hold","value":0.5137515584113741},{"kind":"likelihood","utility":"hold","key":"orders","value":0.4},{"kind":"likelihood","utility":"hold","key":"prices | orders","value":0.4000000000000001},{"kind":"observed","key":"orders","value":true},{"kind":"observed","key":"prices","value":true}],"utilities":{"grow":{"terms":{"orders":0.7,"prices":0.7},"likelihood":0.48999999999999994,"support":0.48999999999999994},"hold":{"terms":{"orders":0.4,"prices":0.4000000000000001},"likelihood":0.16000000000000003,"support":0.16000000000000003}},"people":{"ventes à l''export":20.0,"finance":20.0},"alone":{"ventes à l''export":20.322121342911075,"finance":23.139664804469273},"together":21.89591262576512,"joint":{}}},"choices":[{"options":[{"seats":8.0,"tables":11.0},{"seats":26.0,"tables":2.0}],"pick":0,"person":"ventes à l''export"},{"options":[{"seats":6.0,"tables":12.0},{"seats":26.0,"tables":2.0}],"pick":0,"person":"ventes à l''export"},{"options":[{"seats":6.0,"tables":12.0},{"seats":12.0,"tables":9.0}],"pick":0,"person":"ventes à l''export"}],"trade_offs":[{"goals":["seats","tables"],"plans":[{"seats":0.0,"tables":15.0},{"seats":8.0,"tables":11.0},{"seats":16.0,"tables":7.0},{"seats":24.0,"tables":3.0},{"seats":30.0,"tables":0.0}]}],"sensitivities":[{"kind":"answer","goal":"seats","question":{"kind":"prior","utility":"grow"},"setting":0.4862484415886259,"trials":[{"setting":0.386248441589,"goals":{"seats":8.0,"tables":11.0}},{"setting":0.586248441589,"goals":{"seats":8.0,"tables":11.0}}]},{"kind":"answer","goal":"seats","question":{"kind":"likelihood","utility":"hold","key":"orders"},"setting":0.4,"trials":[{"setting":0.3,"goals":{"seats":8.0,"tables":11.0}},{"setting":0.5,"goals":{"seats":8.0,"tables":11.0}}]},{"kind":"answer","goal":"seats","question":{"kind":"likelihood","utility":"hold","key":"prices | orders"},"setting":0.4000000000000001,"trials":[{"setting":0.3,"goals":{"seats":8.0,"tables":11.0}},{"setting":0.5,"goals":{"seats":8.0,"tables":11.0}}]},{"kind":"answer","goal":"seats","question":{"kind":"likelihood","utility":"grow","key":"orders"},"setting":0.7,"trials":[{"setting":0.6,"goals":{"seats":8.0,"tables":11.0}},{"setting":0.8,"goals":{"seats":8.0,"tables":11.0}}]},{"kind":"answer","goal":"seats","question":{"kind":"likelihood","utility":"grow","key":"prices | orders"},"setting":0.7,"trials":[{"setting":0.6,"goals":{"seats":8.0,"tables":11.0}},{"setting":0.8,"goals":{"seats":8.0,"tables":11.0}}]},{"kind":"weight","goal":"seats","setting":1.0,"trials":[{"setting":0.5,"goals":{"seats":8.0,"tables":11.0}},{"setting":2.0,"goals":{"seats":22.0,"tables":4.0}}]},{"kind":"weight","goal":"tables","setting":1.0,"trials":[{"setting":0.5,"goals":{"seats":22.0,"tables":4.0}},{"setting":2.0,"goals":{"seats":8.0,"tables":11.0}}]}],"omissions":{},"provenance":{"study_hash":"64ac8fbacaa2e0d48ec1f0fa5ead20e2f99902ee15c44714fe5f16fd43671412","seed":0,"draws":50,"draws_by_default":false,"normalize":"range","solver":"highs","variables":2,"constraints":1,"versions":{"python":"3.11.7","aspira":"0.1.0","highspy":"1.16.1","numpy":"2.4.6","pulp":"3.3.2"}}}', false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (1, '06714d7a569336513982313e', 'ae2d383f7bc47a2a26239e41', 2, 'plans', '', 'queued', 0.23333333333333334, NULL, 1, 0, 1798137746.566765, '2026-12-25 03:42:13.970186+09', NULL, 'null', '', NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (3, '86acd65c48f16cfa80d1e9b7', 'ae2d383f7bc47a2a26239e41', 2, 'result', '716c733e23a8e8a234d85efaaa66762ba032d15061d0307ef0bc8006352d4c6f', 'queued', 0, NULL, 0, 0, NULL, '2026-12-25 03:42:16.919418+09', NULL, 'null', '{"order":{"kind":"result","method":null,"draws":null,"seed":null},"answers":{"ventes à l''export":{"comparison-22958995ae9d":{"number":1,"plans":11,"options":[{"seats":8.0,"tables":11.0},{"seats":26.0,"tables":2.0}],"pick":0},"comparison-8daa9ae0f9ab":{"number":3,"plans":11,"options":[{"seats":6.0,"tables":12.0},{"seats":12.0,"tables":9.0}],"pick":0},"comparison-f5ea44f1eef6":{"number":2,"plans":11,"options":[{"seats":6.0,"tables":12.0},{"seats":26.0,"tables":2.0}],"pick":0},"confidence-8791dde9d190":null,"likelihood-6d344df671e6":0.7,"likelihood-96505a8385ff":0.7,"likelihood-a4bb04de2dcd":0.4,"likelihood-e8e8885b730e":0.4,"observed-1e14de143c4c":true,"observed-e417c5d0e88a":true,"prior-49180ba30a4f":{"grow":0.6,"hold":0.4},"weights-6027e296481f":{"seats":100.0,"tables":60.0}},"finance":{"confidence-8791dde9d190":null,"likelihood-6d344df671e6":0.7,"likelihood-96505a8385ff":0.7,"likelihood-a4bb04de2dcd":0.4,"likelihood-e8e8885b730e":0.4,"observed-1e14de143c4c":true,"observed-e417c5d0e88a":true,"prior-49180ba30a4f":{"grow":0.6,"hold":0.4}},"left":{"comparison-20eac21613b0":{"number":3,"plans":10,"options":[{"seats":12.0,"tables":9.0},{"seats":26.0,"tables":2.0}],"pick":null},"comparison-22958995ae9d":{"number":2,"plans":10,"options":[{"seats":8.0,"tables":11.0},{"seats":26.0,"tables":2.0}],"pick":null},"comparison-e256ebb79324":{"number":1,"plans":10,"options":[{"seats":26.0,"tables":2.0},{"seats":10.0,"tables":10.0}],"pick":null},"confidence-8791dde9d190":null,"observed-1e14de143c4c":null,"observed-e417c5d0e88a":null,"prior-49180ba30a4f":null,"weights-6027e296481f":null}},"notices":[{"code":"earlier-version","path":"goals","message":"\"ventes à l''export\" answered version 1, and this is version 2. Their answers count wherever it asks the same question."},{"code":"earlier-version","path":"goals","message":"''finance'' answered version 1, and this is version 2. Their answers count wherever it asks the same question."}]}', NULL, NULL, false, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (4, 'b9da65ed308ed23465f45974', 'ae2d383f7bc47a2a26239e41', 2, 'result', '716c733e23a8e8a234d85efaaa66762ba032d15061d0307ef0bc8006352d4c6f', 'cancelled', 0, NULL, 0, 0, NULL, '2026-12-25 03:42:16.935481+09', '2026-12-25 03:42:16.944744+09', 'null', '{"order":{"kind":"result","method":null,"draws":null,"seed":null},"answers":{"ventes à l''export":{"comparison-22958995ae9d":{"number":1,"plans":11,"options":[{"seats":8.0,"tables":11.0},{"seats":26.0,"tables":2.0}],"pick":0},"comparison-8daa9ae0f9ab":{"number":3,"plans":11,"options":[{"seats":6.0,"tables":12.0},{"seats":12.0,"tables":9.0}],"pick":0},"comparison-f5ea44f1eef6":{"number":2,"plans":11,"options":[{"seats":6.0,"tables":12.0},{"seats":26.0,"tables":2.0}],"pick":0},"confidence-8791dde9d190":null,"likelihood-6d344df671e6":0.7,"likelihood-96505a8385ff":0.7,"likelihood-a4bb04de2dcd":0.4,"likelihood-e8e8885b730e":0.4,"observed-1e14de143c4c":true,"observed-e417c5d0e88a":true,"prior-49180ba30a4f":{"grow":0.6,"hold":0.4},"weights-6027e296481f":{"seats":100.0,"tables":60.0}},"finance":{"confidence-8791dde9d190":null,"likelihood-6d344df671e6":0.7,"likelihood-96505a8385ff":0.7,"likelihood-a4bb04de2dcd":0.4,"likelihood-e8e8885b730e":0.4,"observed-1e14de143c4c":true,"observed-e417c5d0e88a":true,"prior-49180ba30a4f":{"grow":0.6,"hold":0.4}},"left":{"comparison-20eac21613b0":{"number":3,"plans":10,"options":[{"seats":12.0,"tables":9.0},{"seats":26.0,"tables":2.0}],"pick":null},"comparison-22958995ae9d":{"number":2,"plans":10,"options":[{"seats":8.0,"tables":11.0},{"seats":26.0,"tables":2.0}],"pick":null},"comparison-e256ebb79324":{"number":1,"plans":10,"options":[{"seats":26.0,"tables":2.0},{"seats":10.0,"tables":10.0}],"pick":null},"confidence-8791dde9d190":null,"observed-1e14de143c4c":null,"observed-e417c5d0e88a":null,"prior-49180ba30a4f":null,"weights-6027e296481f":null}},"notices":[{"code":"earlier-version","path":"goals","message":"\"ventes à l''export\" answered version 1, and this is version 2. Their answers count wherever it asks the same question."},{"code":"earlier-version","path":"goals","message":"''finance'' answered version 1, and this is version 2. Their answers count wherever it asks the same question."}]}', NULL, NULL, false, NULL, NULL, NULL);

INSERT INTO public.shared VALUES ('api-key', 'upw-N3yJaV30L-G-tvDmOKJw5ihLYZkD9qIsV2_t9r4');

INSERT INTO public.studies VALUES (1, 'ae2d383f7bc47a2a26239e41', 2, '2026-12-25 03:42:10.498567+09');

INSERT INTO public.versions VALUES ('ae2d383f7bc47a2a26239e41', 1, '2026-12-25 03:42:10.498567+09', '"Spring plan (illustrative)"', '{"goals":{"seats":{"sense":"max","levels":[26.0,10.0],"best":30.0,"worst":0.0,"varies":true},"tables":{"sense":"max","best":15.0,"worst":0.0,"varies":true}},"pool":{"plans":[{"seats":6.0,"tables":12.0},{"seats":10.0,"tables":10.0},{"seats":8.0,"tables":11.0},{"seats":16.0,"tables":7.0},{"seats":26.0,"tables":2.0},{"seats":22.0,"tables":4.0},{"seats":14.0,"tables":8.0},{"seats":24.0,"tables":3.0},{"seats":12.0,"tables":9.0},{"seats":20.0,"tables":5.0},{"seats":18.0,"tables":6.0}],"tried":97,"complete":true}}', '{"name": "Spring plan (illustrative)", "variables": {}, "constraints": {}, "goals": {"seats": {"expr": "0", "sense": "max", "beliefs": {"factors": {"orders": "orders come early", "prices": "prices are holding"}, "utilities": {"grow": {"level": 26.0}, "hold": {"level": 10.0}}, "dependence": "dependent"}}, "tables": {"expr": "0", "sense": "max", "levels": [12.0, 15.0]}}, "normalize": "range", "comparisons": 3, "tables": {}}', '{"tables": {"type": "integer"}}', '{"name": "Spring plan (illustrative)", "variables": {"chairs": {}, "tables": {"type": "integer"}}, "constraints": {"hours": {"expr": {"chairs": 1.0, "tables": 2.0}, "max": 30.0}}, "goals": {"seats": {"expr": "chairs", "sense": "max", "beliefs": {"factors": {"orders": "orders come early", "prices": "prices are holding"}, "utilities": {"grow": {"level": 26.0}, "hold": {"level": 10.0}}, "dependence": "dependent"}}, "tables": {"expr": "tables", "sense": "max", "levels": [12.0, 15.0]}}, "normalize": "range", "comparisons": 3}');
INSERT INTO public.versions VALUES ('ae2d383f7bc47a2a26239e41', 2, '2026-12-25 03:42:13.969368+09', '"Spring plan (illustrative)"', '{"goals":{"seats":{"sense":"max","levels":[26.0,10.0],"best":30.0,"worst":0.0,"varies":true},"tables":{"sense":"max","best":15.0,"worst":0.0,"varies":true}},"pool":{"plans":[{"seats":8.0,"tables":11.0},{"seats":10.0,"tables":10.0},{"seats":16.0,"tables":7.0},{"seats":26.0,"tables":2.0},{"seats":24.0,"tables":3.0},{"seats":14.0,"tables":8.0},{"seats":12.0,"tables":9.0},{"seats":22.0,"tables":4.0},{"seats":18.0,"tables":6.0},{"seats":20.0,"tables":5.0}],"tried":92,"complete":false}}', '{"name": "Spring plan (illustrative)", "variables": {}, "constraints": {}, "goals": {"seats": {"expr": "0", "sense": "max", "beliefs": {"factors": {"orders": "orders come early", "prices": "prices are holding"}, "utilities": {"grow": {"level": 26.0}, "hold": {"level": 10.0}}, "dependence": "dependent"}}, "tables": {"expr": "0", "sense": "max", "levels": [11.0, 15.0]}}, "normalize": "range", "comparisons": 3, "tables": {}}', '{"tables": {"type": "integer"}}', '{"name": "Spring plan (illustrative)", "variables": {"chairs": {}, "tables": {"type": "integer"}}, "constraints": {"hours": {"expr": {"chairs": 1.0, "tables": 2.0}, "max": 30.0}}, "goals": {"seats": {"expr": "chairs", "sense": "max", "beliefs": {"factors": {"orders": "orders come early", "prices": "prices are holding"}, "utilities": {"grow": {"level": 26.0}, "hold": {"level": 10.0}}, "dependence": "dependent"}}, "tables": {"expr": "tables", "sense": "max", "levels": [11.0, 15.0]}}, "normalize": "range", "comparisons": 3}');

SELECT pg_catalog.setval('public.interviews_number_seq', 3, true);

SELECT pg_catalog.setval('public.jobs_number_seq', 4, true);

SELECT pg_catalog.setval('public.studies_number_seq', 1, true);

ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);

ALTER TABLE ONLY public.answers
    ADD CONSTRAINT pk_answers PRIMARY KEY (interview_id, question_id);

ALTER TABLE ONLY public.interviews
    ADD CONSTRAINT pk_interviews PRIMARY KEY (number);

ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT pk_jobs PRIMARY KEY (number);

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

ALTER TABLE ONLY public.versions
    ADD CONSTRAINT fk_versions_studies FOREIGN KEY (study_id) REFERENCES public.studies(id) ON DELETE CASCADE;
