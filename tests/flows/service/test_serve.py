"""`windpipe serve` with its real Prefect server. The tests share one service, and each leaves it at rest."""

import json
import os
import re
import select
import signal
import socket
import socketserver
import stat
import sys
import threading
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import psutil
import pytest
import yaml
from farmyard import layout
from workbench import Bench, Process, given_wind, hashes, manifest, mast_csv, pdf_text, serial, until

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

SITES = [{"name": name, "data": [name]} for name in ("north", "south")]
KEYS = {"watch": {"poll_seconds": 1, "settle_seconds": 2}, "notify": "custom-webhook/team"}
EVERY_MINUTE = {"cron": "* * * * *", "timezone": "Europe/Dublin"}
IMPATIENT = """
from windpipe.flows.cli import main
from windpipe.flows.service import watch
watch._FIRST_RETRY_S = 3
main()
"""


class Patient(httpx.HTTPTransport):
    """Prefect answers 503 when two writes meet in its database. Its own client then asks again, as this does."""

    def handle_request(self, request):
        def answered():
            answer = httpx.HTTPTransport.handle_request(self, request)
            return answer.close() if answer.status_code == 503 else answer

        return until(answered, lambda: f"{request.url} stayed unavailable")


@dataclass
class Service:
    bench: Bench
    process: Process | None = None
    api: httpx.Client | None = None
    heard: list[str] = field(default_factory=list)  # by the notification block

    def start(self):
        self.process = self.bench.start("serve", self.bench.config, "--port", 0, module="impatient")
        self.until_said("Watching")
        self.origin = re.search(r"http://127\.0\.0\.1:\d+", self.process.so_far().out)[0]
        self.secret = (self.bench.home / "windpipe/secret").read_text().strip()
        self.settings = {"PREFECT_API_URL": f"{self.origin}/api", "PREFECT_API_AUTH_STRING": self.secret}
        auth = tuple(self.secret.split(":"))
        self.api = httpx.Client(base_url=f"{self.origin}/api", auth=auth, transport=Patient(), timeout=120)

    def stop(self, number):
        self.api.close()
        self.process.popen.send_signal(number)
        return self.process.finish()

    def until_said(self, text):
        self.process.until(lambda: text in self.process.so_far().text)

    def until_result(self, site, number):
        """Gives the site's flow run, once everything has been recorded."""
        bench = self.bench
        self.process.until(lambda: serial(bench.out / site) >= number and not bench.unfinished())
        assert serial(bench.out / site) == number
        return [run for run in bench.site_runs() if run[1] == site][-1]

    def drop(self, site, month, **options):
        """Gives the serial of the result that this is to bring about."""
        self.bench.write(f"{site}/{month}.csv", mast_csv(f"{month}-01", 28, **options))
        return serial(self.bench.out / site) + 1

    def schedules(self):
        """Those that are in force."""
        deployments = [found for found in self.api.post("/deployments/filter").json() if not found["paused"]]
        active = [entry["schedule"] for found in deployments for entry in found["schedules"] if entry["active"]]
        return [(schedule["cron"], schedule["timezone"]) for schedule in active]

    def add_block(self, slug, **data):
        kind = self.api.get(f"/block_types/slug/{slug}").json()["id"]
        (schema,) = self.api.post(
            "/block_schemas/filter", json={"block_schemas": {"block_type_id": {"any_": [kind]}}}
        ).json()
        block = {"name": "team", "block_type_id": kind, "block_schema_id": schema["id"], "data": data}
        self.api.post("/block_documents/", json=block).raise_for_status()


@pytest.fixture(scope="module")
def service(tmp_path_factory, prefect_home):
    class Webhook(BaseHTTPRequestHandler):
        def do_POST(self):
            message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            service.heard += [message["text"]] if self.path == "/" else []
            self.send_response(204 if self.path == "/" else 404)
            self.end_headers()

    bench = Bench(tmp_path_factory.mktemp("serve"), prefect_home)
    for site in SITES:
        os.utime(bench.write(f"{site['name']}/2021.csv", mast_csv()), (time.time() - 5 * 86400,) * 2)
    bench.write("impatient.py", IMPATIENT)
    bench.configure(*SITES, **KEYS)
    bench.direct(report=True).succeeded()
    service = Service(bench)
    with HTTPServer(("127.0.0.1", 0), Webhook) as webhook:
        threading.Thread(target=webhook.serve_forever, daemon=True).start()
        try:
            service.start()
            here = f"127.0.0.1:{webhook.server_port}"
            service.add_block("custom-webhook", name="team", url=f"http://{here}/", json_data={"text": "{{body}}"})
            service.add_block("slack-webhook", url=f"json://{here}/gone")  # of the kinds that swallow their errors
            yield service
            service.stop(signal.SIGTERM)
        finally:
            webhook.shutdown()
            bench.close()


def test_a_request_without_the_secret_is_refused(service):
    assert service.api.post("/deployments/count").json() >= 2
    assert service.api.post("/deployments/count", auth=None).status_code == 401
    assert service.api.post("/deployments/count", auth=("windpipe", "wrong")).status_code == 401
    assert stat.S_IMODE((service.bench.home / "windpipe/secret").stat().st_mode) == 0o600
    assert service.secret.split(":")[1] not in service.process.so_far().text


def test_the_server_is_on_loopback_and_allows_no_foreign_origin(service):
    sockets = [link for process in service.bench.processes() for link in process.net_connections()]
    assert {link.laddr.ip for link in sockets if link.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
    for origin, allowed in ((service.origin, service.origin), ("https://example.com", None)):
        answer = service.api.get("/hello", headers={"Origin": origin})
        assert answer.headers.get("Access-Control-Allow-Origin") == allowed


def test_the_ui_is_served_and_asks_for_the_secret(service):
    assert "<script" in service.api.get(service.origin, headers={"Accept": "text/html"}, follow_redirects=True).text
    settings = service.api.get(f"{service.origin}/ui-settings").json()
    assert (settings["api_url"], settings["auth"]) == (f"{service.origin}/api", "BASIC")


def test_a_silent_logger_is_notified_once_and_an_empty_folder_only_waits(service):
    bench, before = service.bench, hashes(service.bench.out / "north")
    (bench.folder / "new").mkdir()
    watch = KEYS["watch"] | {"silence_hours": {"north": 48, "new": 48}}
    bench.configure(*SITES, {"name": "new", "data": ["new"]}, **KEYS | {"watch": watch})
    service.until_said('Site "new" is waiting for data')
    service.process.until(lambda: service.heard)
    bench.configure(*SITES, **KEYS | {"watch": KEYS["watch"] | {"silence_hours": {"north": 24}}})
    service.process.until(lambda: service.process.so_far().out.count("the new one is in use") == 2)
    (message,) = service.heard
    assert re.fullmatch(r'Site "north" has sent no new data for 5 days.* ends on 31 Dec 2021 at 23:00\. .*', message)
    assert (bench.site_runs(), hashes(bench.out / "north")) == ([], before)


def test_a_cron_that_prefect_rejects_is_refused_and_drop_folders_go_on(service):
    service.bench.configure(*SITES, **KEYS, schedule={"cron": "0 6 * * 1,5#2"})  # and stays so for the next test
    service.until_said('"0 6 * * 1,5#2" is refused')
    service.process.until(lambda: "1,5#2" in service.heard[-1])
    assert (len(service.heard), service.schedules()) == (2, [])


def test_twenty_dropped_files_make_one_run_and_a_new_report_for_that_site_only(service):
    bench, result = service.bench, service.bench.out / "north"
    report, runs, before, south = (
        (result / "report.pdf").read_bytes(),
        bench.site_runs(),
        serial(result),
        serial(bench.out / "south"),
    )
    for day in range(1, 21):
        bench.write(f"copying/{day}.csv", mast_csv(f"2022-01-{day:02d}", 1))
    for path in (bench.folder / "copying").iterdir():
        path.rename(bench.folder / "north" / path.name)
    run, _, state = service.until_result("north", before + 1)
    assert state == "Completed"
    assert len(bench.site_runs()) == len(runs) + 1
    assert (result / "report.pdf").read_bytes() != report
    assert serial(bench.out / "south") == south
    assert re.search(r"New files.* and 12 more", bench.artifact(run))
    assert "P50 of V112" in bench.artifact(run)
    service.until_said("P50 of V112")


def test_a_file_that_arrives_during_a_run_is_picked_up_afterwards(service):
    with service.bench.holding("south"):
        first = service.drop("south", "2022-01")
        service.process.until(service.bench.running)
        service.drop("south", "2022-02")
    result = service.bench.out / "south"
    service.process.until(lambda: "south/2022-02.csv" in [file["path"] for file in manifest(result)["inputs"]])
    assert serial(result) in (first, first + 1)
    service.until_result("south", serial(result))


def test_a_broken_config_an_unreadable_file_and_a_dead_sensor_are_all_told_and_the_last_good_config_goes_on(service):
    bench = service.bench
    bench.write(bench.config, "sites: [")
    service.process.until(lambda: any("not valid YAML" in text for text in service.heard))
    assert "The config is broken, and the last good one goes on" in service.process.so_far().err
    garbled = bench.write("north/garbled.csv", bytes(range(256)))
    run, _, state = service.until_result("north", service.drop("north", "2022-02", dead="Spd40m"))
    assert state == "CompletedWithWarnings"
    assert "garbled.csv" in pdf_text(bench.out / "north/report.pdf", 1)
    service.process.until(lambda: "garbled.csv" in bench.logs(run))
    (message,) = [text for text in service.heard if "garbled.csv" in text]
    assert "newly failed sensors: Spd40m" in message
    assert garbled.exists()


def test_a_killed_run_of_the_schedule_is_told_of_and_its_site_is_tried_again(service):
    bench, result = service.bench, service.bench.out / "south"
    before = serial(result)
    (result / "report.pdf").unlink()  # which the watcher does not see
    (scheduled,) = [d["id"] for d in service.api.post("/deployments/filter").json() if d["name"].endswith("-schedule")]
    with bench.holding("south"):
        run = service.api.post(f"/deployments/{scheduled}/create_flow_run", json={}).json()["id"]
        service.process.until(bench.running)
        next(p for p in bench.processes() if p.environ().get("PREFECT__FLOW_RUN_ID") == run).kill()
    service.until_said("To be tried again: south")
    service.until_result("south", before + 1)
    assert (result / "report.pdf").exists()
    assert len([text for text in service.heard if "The run for every site crashed" in text]) == 1


def test_a_changed_config_is_picked_up_and_the_block_hears_of_a_failure(service):
    service.bench.configure(*SITES, given_wind("east"), {"name": "west", "data": ["west.csv"]}, **KEYS)
    service.until_result("east", 1)
    assert any('Site "west" failed' in text for text in service.heard)
    service.bench.configure(*SITES, **KEYS)


def test_a_new_farm_is_assessed_and_follows_its_site_when_a_file_is_dropped(service):
    bench, farm = service.bench, service.bench.out / "park"
    bench.write("layout.csv", layout((500_000, 6e6), (500_500, 6e6)))
    farms = [{"name": "park", "sites": ["south"], "layout": "layout.csv", "wake": {"compare": False}}]
    bench.configure(*SITES, **KEYS, farms=farms)
    service.until_result("park", 1)
    service.drop("south", "2022-03")
    assert service.until_result("park", 2)[2].startswith("Completed")
    assert "New files: south/2022-03.csv" in (farm / "changes.txt").read_text()
    bench.configure(*SITES, **KEYS)


def test_a_plain_run_uses_the_running_service(service, tmp_path, request):
    bench = Bench(tmp_path, service.bench.home)
    request.addfinalizer(bench.close)
    bench.configure(given_wind("a"))
    with bench.holding("a"):
        run = bench.start("run", bench.config, "--no-report")
        run.until(bench.running)
        assert len(bench.processes()) == 1
    run.finish().succeeded()


def test_prefect_yaml_deploys_the_flow_to_a_work_pool(service, root, tmp_path, request):
    bench = Bench(tmp_path, service.bench.home)
    request.addfinalizer(bench.close)
    bench.configure(given_wind("pooled"))
    project = yaml.safe_load((root / "prefect.yaml").read_text("utf-8"))
    (deployment,) = project["deployments"]
    deployment |= {"schedules": [], "parameters": deployment["parameters"] | {"config": str(bench.config)}}
    bench.write("prefect.yaml", yaml.safe_dump(project))
    pool = deployment["work_pool"]["name"]

    def prefect(*arguments):
        return bench.start(*arguments, module="prefect", **service.settings)

    service.api.post("/work_pools/", json={"name": pool, "type": "process"}).raise_for_status()
    worker = prefect("worker", "start", "--pool", pool, "--type", "process")
    worker.until(lambda: service.api.get(f"/work_pools/{pool}").json()["status"] == "READY")
    prefect("--no-prompt", "deploy", "--all").finish().succeeded()
    deployed = service.api.get(f"/deployments/name/windpipe/{deployment['name']}").json()
    service.api.post(f"/deployments/{deployed['id']}/create_flow_run", json={}).raise_for_status()
    worker.until(lambda: bench.site_runs() and not bench.unfinished())
    assert [run[1:] for run in bench.site_runs()] == [("pooled", "Completed")]
    assert (bench.out / "pooled/report.pdf").exists()


@contextmanager
def relayed(port):
    """Another port of ours for the API, and a switch that makes it hang up on everyone, as in an outage."""
    away = threading.Event()

    class Relay(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port)) as api:
                other = {api: self.request, self.request: api}
                while not away.is_set():
                    for end in select.select(list(other), [], [], 0.2)[0]:
                        if not (data := end.recv(65536)):
                            return
                        other[end].sendall(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Relay) as relay:
        threading.Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{relay.server_address[1]}/api", away
        finally:
            away.set()
            relay.shutdown()


def test_a_service_on_the_users_api_warns_of_a_dead_webhook_and_tells_of_an_outage_plainly(service, tmp_path, request):
    bench = Bench(tmp_path, service.bench.home)
    request.addfinalizer(bench.close)
    sites = given_wind("a"), {"name": "b", "data": ["absent.csv"]}
    bench.configure(*sites, watch={"settle_seconds": 0, "poll_seconds": 1}, notify="slack-webhook/team")
    with relayed(int(service.origin.split(":")[-1])) as (url, away):
        quick = {"PREFECT_RUNNER_POLL_FREQUENCY": "1", "PREFECT_CLIENT_MAX_RETRIES": "2"}
        guest = bench.start("serve", bench.config, **service.settings | quick | {"PREFECT_API_URL": url})
        guest.until(lambda: len(bench.site_runs()) == 2 and not bench.unfinished())
        away.set()
        guest.until(lambda: "Contact with the Prefect API was lost" in guest.so_far().err)
        guest.popen.terminate()
        ran = guest.finish().succeeded()
    assert f"Prefect API: {url}" in ran.out
    assert re.search(r'block "slack-webhook/team" could not be used: .*404', ran.out), ran.text
    assert "Traceback" not in ran.text
    assert [run[1:] for run in bench.site_runs()] == [("a", "Completed"), ("b", "Failed")]
    assert bench.processes() == []


FOLLOW = """
import sys, uuid
from windpipe.flows.service import runs
runs._LONGEST_UNATTENDED_S = 0
following = runs.Runs(list)
following.going = {uuid.UUID(run): ["a"] for run in sys.argv[1:]}
print(*(crash.sites for crash in following.crashes()), *following.going)
"""


def test_a_run_left_running_by_an_outage_is_marked_as_crashed_and_frees_its_sites(service, tmp_path, request):
    bench = Bench(tmp_path, service.bench.home)
    request.addfinalizer(bench.close)
    bench.write("follow.py", FOLLOW)
    flow = service.api.post("/flows/", json={"name": "abandoned"}).json()["id"]
    waiting, abandoned = (
        service.api.post("/flow_runs/", json={"flow_id": flow, "state": {"type": state}}).json()["id"]
        for state in ("SCHEDULED", "RUNNING")
    )
    ran = bench.start(waiting, abandoned, module="follow", **service.settings).finish().succeeded()
    assert ran.out.split() == ["['a']", waiting]
    assert service.api.get(f"/flow_runs/{abandoned}").json()["state_type"] == "CRASHED"


def test_a_port_in_use_is_refused(service):
    service.bench.configure(*SITES, **KEYS, schedule=EVERY_MINUTE)  # so that the next test's minute passes meanwhile
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = service.bench.start("serve", service.bench.config, "--port", taken.getsockname()[1]).finish()
    assert ran.status == 2
    assert "Choose another with --port" in ran.err


def test_the_schedule_fires(service):
    service.bench.configure(*SITES, **KEYS, schedule=EVERY_MINUTE)
    fired = "SELECT 1 FROM flow_run WHERE auto_scheduled AND state_type = 'COMPLETED'"
    service.process.until(lambda: service.bench.recorded(fired))
    service.bench.configure(*SITES, **KEYS, schedule={"cron": "0 6 29 2 *"})
    service.process.until(lambda: service.schedules() == [("0 6 29 2 *", "UTC")])
    assert re.search(r"next at (\d{4}-02-29 06:00\W+){3}", service.process.so_far().out)


def test_ctrl_c_in_mid_run_leaves_no_process_and_a_restart_catches_up_and_keeps_the_schedule(service):
    bench = service.bench
    with bench.holding("south"):
        south = service.drop("south", "2022-04")
        service.process.until(bench.running)
        assert "Traceback" not in service.stop(signal.SIGINT).succeeded().text
    assert bench.processes() == []
    assert bench.unfinished() == []

    north = service.drop("north", "2022-03")
    bench.configure(*SITES, **KEYS, schedule={"cron": "0 7 29 2 *", "timezone": "Europe/Dublin"})
    service.start()
    service.until_result("south", south)
    service.until_result("north", north)
    assert service.schedules() == [("0 7 29 2 *", "Europe/Dublin")]


def test_sigterm_leaves_no_process(service):
    assert "Stopped." in service.stop(signal.SIGTERM).succeeded().out
    assert service.bench.processes() == []
