"""Flask-JWT-Extended. MODE is where its tokens travel: headers or cookies."""

import secrets
from datetime import timedelta

import flask_jwt_extended as jwt
from flask import Flask, jsonify, request
from host import LIFE, MODE, host

app = Flask(__name__)
app.config.update(JWT_TOKEN_LOCATION=[MODE], JWT_ACCESS_TOKEN_EXPIRES=timedelta(seconds=LIFE))
manager = jwt.JWTManager(app)
revoked = set()


@manager.token_in_blocklist_loader
def is_revoked(header, claims):
    return claims["jti"] in revoked


def hand_out(**tokens):
    if MODE == "headers":
        return jsonify(tokens)
    response = jsonify(msg="ok")
    jwt.set_access_cookies(response, tokens["access_token"])
    if "refresh_token" in tokens:
        jwt.set_refresh_cookies(response, tokens["refresh_token"])
    return response


@app.post("/auth/login")
def login():
    if request.json != {"username": "ada", "password": "correct horse"}:
        return jsonify(msg="Bad username or password"), 401
    return hand_out(
        access_token=jwt.create_access_token("ada"),
        refresh_token=jwt.create_refresh_token("ada"),
    )


@app.post("/auth/refresh")
@jwt.jwt_required(refresh=True)
def refresh():
    return hand_out(access_token=jwt.create_access_token(jwt.get_jwt_identity()))


@app.post("/auth/logout")
@jwt.jwt_required(refresh=True)
def logout():
    revoked.add(jwt.get_jwt()["jti"])
    response = jsonify(msg="ok")
    if MODE == "cookies":
        jwt.unset_jwt_cookies(response)
    return response


@app.route("/auth/profile", methods=["GET", "POST"])
@jwt.jwt_required()
def me():
    return jsonify(sub=jwt.get_jwt_identity())


def change_key():
    """Every token then gets 422, where an expired or revoked one gets 401."""
    app.config["JWT_SECRET_KEY"] = secrets.token_hex(32)


change_key()
host(app, change_key)
