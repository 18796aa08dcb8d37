# Paths are relative or quoted, since the clone's folder can have any name.
WORKER = .venv-worker/bin/python
QGIS = .venv-qgis/bin/python
SOURCE = __init__.py __main__.py language.py plugin.py core ui
WITH_WORKER = MIXEVAC_WORKER_PYTHON="$$PWD/$(WORKER)"

.PHONY: run test lint types test-core test-ui test-setup zip bench example screenshots translations clean

run:
	sh tools/setup.sh worker qgis
	$(WORKER) __main__.py plan resources/example/scenario.json --out out/example
	/usr/bin/python3 tools/show_result.py out/example --open

test:
	$(MAKE) --jobs=2 --output-sync=target --no-print-directory lint types test-ui test-core

test-setup:
	sh tools/setup.sh test

lint: test-setup
	$(WORKER) -m ruff check .
	$(WORKER) -m ruff format --check .
	$(QGIS) -m flake8 --select=QGS1,QGS4 plugin.py ui
	$(QGIS) -m bandit -q -r $(SOURCE)

# mypy names a package after its folder, so it is shown a link with the right name.
types: test-setup
	links=$$(mktemp -d) && trap 'rm -r "$$links"' EXIT && ln -s "$$PWD" "$$links/mixed_evacuation" && \
	MYPYPATH="$$links:bench" $(WORKER) -m mypy -p mixed_evacuation.core -p mixed_evacuation.ui \
		-m mixed_evacuation.plugin -m mixed_evacuation.__main__ -m run -m towns -m networks

test-core: test-setup
	$(WORKER) -m pytest --ignore=tests/ui --numprocesses=2 --dist=loadfile

test-ui: test-setup
	QT_QPA_PLATFORM=offscreen $(WITH_WORKER) MIXEVAC_WHEELS="$$PWD/.venv-qgis/wheels" \
		$(QGIS) -m pytest tests/ui

zip:
	python3 tools/make_zip.py

bench:
	sh tools/setup.sh worker
	MIXEVAC_SHARED="$${MIXEVAC_SHARED:-$$PWD/../shared}" $(WORKER) bench/run.py $(ARGS)

example:
	sh tools/setup.sh worker
	$(WORKER) tools/make_example.py
	$(WORKER) tools/example_hills.py

screenshots: test-setup
	$(WITH_WORKER) /usr/bin/python3 tools/screenshots.py

translations: test-setup
	sh tools/update_translations.sh

clean:
	rm -rf .venv-worker .venv-qgis .mypy_cache .ruff_cache .pytest_cache .hypothesis build dist *.egg-info
